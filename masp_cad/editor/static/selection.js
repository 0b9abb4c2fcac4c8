// What is selected, in every panel at once; and questions that are answered by pointing.

import { byId, distinct } from "./dom.js";
import { dismiss } from "./notices.js";
import { emit, inLineOrder, job, on, partsOf } from "./store.js";

// `ids` are of parts and groups, as they were clicked. `parts` has the groups opened.
// `from` names the panel that made the selection, and `module` is set if a whole one is selected.
export const selection = { ids: [], parts: [], tasks: [], module: null, from: "" };
let question = null;
const filesInUse = () => JSON.stringify([job.state.model, job.state.unmatched_rows]);

function toggled(present, clicked) {
  const had = new Set(present), gone = new Set(clicked);
  return clicked.every(id => had.has(id)) ? present.filter(id => !gone.has(id)) : distinct([...present, ...clicked]);
}

function settle(ids, tasks, module, from) {
  const parts = partsOf(ids);
  if (from !== "state" && from !== "findings") dismiss("refused");
  Object.assign(selection, { ids, parts, module, from, tasks: inLineOrder(tasks ?? parts.map(id => job.parts.get(id).task)) });
  emit("selection");
}

// `pointed`: the engineer has clicked these very parts, or pressed Enter on them. Nothing else answers a question.
export function selectParts(ids, from, { add = false, normal = null, pointed = false } = {}) {
  if (question && pointed && (!question.face || normal)) return ids.length && answer({ ids, normal });
  if (pointed) dropQuestion();
  const inGroup = add && ids.some(id => selection.parts.includes(id) && !selection.ids.includes(id));
  const known = ids.filter(id => job.parts.has(id) || job.groups.has(id));
  settle(add ? toggled(inGroup ? selection.parts : selection.ids, known) : known, null, null, from);
}

export function selectSteps(clicked, from, { add = false, module = null, pointed = false } = {}) {
  const partsIn = tasks => distinct(tasks.flatMap(task => job.stepOf.get(task)?.parts ?? []));
  if (question && pointed && !question.face) return answer({ ids: partsIn(clicked).length ? partsIn(clicked) : clicked });
  if (pointed) dropQuestion();
  const tasks = add ? toggled(selection.tasks, clicked) : clicked;
  settle(partsIn(tasks), tasks, add ? null : module, from);
}

// The next part that is clicked goes to `then` instead of being selected.
// `offer` is { text, ids }: an answer that a button gives.
export function ask(prompt, then, { face = false, offer = null } = {}) {
  question = { then, face, files: filesInUse() };
  byId("question-text").textContent = prompt;
  Object.assign(byId("question-offer"), { hidden: !offer, textContent: offer?.text ?? "", onclick: () => answer(offer) });
  byId("question").hidden = false;
  emit("question", true);
}

export function dropQuestion() {
  if (!question) return false;
  question = null;
  byId("question").hidden = true;
  emit("question", false);
  return true;
}

function answer(given) {
  const { then } = question;
  dropQuestion();
  then(given);
}

byId("question-cancel").onclick = dropQuestion;

// A change may dissolve steps and parts. Those that are left stay selected.
on("drawn", () => {
  if (question?.files !== filesInUse()) dropQuestion(); // its row or part may be another by now
  const ids = selection.ids.filter(id => job.parts.has(id) || job.groups.has(id));
  const stand = selection.tasks.length && selection.tasks.every(task => job.stepOf.has(task));
  settle(ids, stand ? selection.tasks : null, job.modules.has(selection.module) ? selection.module : null, "state");
});
