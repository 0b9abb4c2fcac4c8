// The form of the selected steps. Each field is saved as it is left.

import { byId, counted, distinct, figure } from "./dom.js";
import { draftField } from "./drafts.js";
import { liftByKeys } from "./moving.js";
import { eye } from "./scene.js";
import { selection, selectSteps } from "./selection.js";
import { lock } from "./steps.js";
import { job, named, on } from "./store.js";
import { attachPhoto, change } from "./work.js";

export const typedList = text => text.split(/[;,](?!\d)/).map(each => each.trim()).filter(Boolean);

// Null gives a field back to the BOM or the estimate. The server reads the time.
const FIELDS = {
  name: { show: step => step.name, read: text => text || null },
  time: { show: step => figure(step.time), read: text => text || null },
  tools: { show: step => step.tools.join(", "), read: text => (text === "-" ? [] : typedList(text)) },
  torque: { show: step => step.torque, read: text => text },
  notes: { show: step => step.notes, read: text => text },
  wording: { show: step => step.wording, read: text => text || null },
};
const WAIVERS = { thread: "on a thread", "press-fit": "by a press fit", flexible: "by bending", locked: "with nothing to explain it", user: "as you allowed" };
const form = byId("step-form");
const edit = fields => change({ type: "step", tasks: selection.tasks, ...fields });
const chosenSteps = () => selection.tasks.map(task => job.stepOf.get(task)).filter(Boolean);

const fillFields = Object.entries(FIELDS).map(([name, { show, read }]) => {
  const input = byId(`step-${name}`), values = () => distinct(chosenSteps().map(show));
  const fillField = draftField(input, {
    subject() {
      const ids = selection.tasks, steps = chosenSteps();
      const whose = steps.length === 1 ? steps[0].name : counted(steps.length, "step");
      return { ids, title: `the ${name} of ${whose}`, select: () => selectSteps(ids, "drafts") };
    },
    stored: () => (values().length === 1 ? values()[0] : ""),
    made: (tasks, text) => ({ type: "step", tasks, [name]: read(text.trim()) }),
  });
  return () => {
    fillField();
    input.placeholder = values().length > 1 ? "(various)" : input.dataset.hint ?? "";
  };
});

// The selected steps with those that a fitter does in a row with them.
function joint() {
  const chosen = new Set(selection.tasks), elements = new Set(selection.tasks.map(task => job.stepOf.get(task).element).filter(Boolean));
  return job.steps.filter(step => chosen.has(step.task) || elements.has(step.element)).map(step => step.task);
}

function fill() {
  const steps = chosenSteps(), [first] = steps, one = steps.length === 1;
  form.hidden = !first;
  for (const fillField of fillFields) fillField();
  if (!first) return;
  byId("step-title").textContent = one ? `Step ${first.number} at ${first.station}` : counted(steps.length, "step");
  byId("sentence").textContent = one ? first.sentence : "What you enter goes to each of them.";
  byId("joint").hidden = joint().length === steps.length;
  byId("joint").textContent = `Select all ${joint().length} steps of the joint`;
  byId("waivers").textContent = one ? first.waivers.map(each => `Passes through ${named([each.against])} ${WAIVERS[each.reason]}.`).join(" ") : "";
  const operations = steps.every(step => step.kind === "operation");
  for (const each of [byId("step-name"), ...byId("step-name").labels]) each.hidden = !operations;
  form.elements.time.classList.toggle("estimated", steps.every(step => step.estimated));
  byId("lock").textContent = steps.every(step => step.locked) ? "Unlock" : "Lock";
  byId("picture").textContent = first.photo ? `Photo: ${first.photo}` : first.view ? "Your view is its picture." : "";
  byId("picture-reset").hidden = !steps.some(step => step.photo || step.view);
  byId("keep-view").disabled = !steps.some(step => step.parts.length);
  byId("remove-operation").hidden = !(one && first.kind === "operation");
}

form.onsubmit = event => event.preventDefault();
byId("lock").onclick = () => lock(selection.tasks);
byId("joint").onclick = () => selectSteps(joint(), "steps");
byId("move").onclick = liftByKeys;
byId("keep-view").onclick = () => eye() && edit({ view: eye(), photo: null });
byId("picture-reset").onclick = () => edit({ view: null, photo: null });
byId("attach").onclick = () => byId("photo").click();
byId("photo").onchange = ({ target }) => {
  if (target.files.length) attachPhoto(target.files[0], selection.tasks);
  target.value = "";
};
byId("remove-operation").onclick = () => change({ type: "remove_operation", task: selection.tasks[0] });
on("selection", fill);
