// The form of the selected steps. Each field is saved as it is left; an emptied one is derived again.
// Text that could not be saved stays in its field, and is sent again when that is next left.

import { byId, counted, distinct, figure, typedNumber } from "./dom.js";
import { liftByKeys } from "./moving.js";
import { notify } from "./notices.js";
import { eye } from "./scene.js";
import { selection, selectSteps } from "./selection.js";
import { lock } from "./steps.js";
import { job, named, on } from "./store.js";
import { attachPhoto, change } from "./work.js";

export const typedList = text => text.split(/[;,](?!\d)/).map(each => each.trim()).filter(Boolean);

const words = name => ({ show: step => step[name], read: text => text.trim() || null });
const FIELDS = {
  time: { show: step => figure(step.time), read: typedNumber },
  tools: { show: step => step.tools.join(", "), read: text => (text.trim() === "-" ? [] : text.trim() ? typedList(text) : null) },
  torque: words("torque"),
  notes: words("notes"),
  wording: words("wording"),
};
const WAIVERS = { thread: "on a thread", "press-fit": "by a press fit", flexible: "by bending", locked: "with nothing to explain it", user: "as you allowed" };
const form = byId("step-form"), unsaved = new Set();
const edit = fields => change({ type: "step", tasks: selection.tasks, ...fields });
let shownTasks = "";

for (const [name, { read }] of Object.entries(FIELDS)) {
  const input = form.elements[name];
  input.oninput = () => unsaved.add(name);
  input.addEventListener("keydown", event => event.key === "Enter" && input.matches("input") && input.blur());
  input.onblur = async () => {
    if (!unsaved.has(name)) return;
    const text = input.value, value = read(text);
    if (name === "time" && value !== null && !(value >= 0)) return notify("refused", "Give the time in seconds, such as 12.5.");
    if (!(await edit({ [name]: value })) || input.value !== text) return;
    unsaved.delete(name);
    fill();
  };
}

// The selected steps with those that a fitter does in a row with them.
function joint() {
  const chosen = new Set(selection.tasks), elements = new Set(selection.tasks.map(task => job.stepOf.get(task).element).filter(Boolean));
  return job.steps.filter(step => chosen.has(step.task) || elements.has(step.element)).map(step => step.task);
}

function fill() {
  const steps = selection.tasks.map(task => job.stepOf.get(task)), [first] = steps, one = steps.length === 1;
  form.hidden = !first;
  if (JSON.stringify(selection.tasks) !== shownTasks) unsaved.clear();
  shownTasks = JSON.stringify(selection.tasks);
  if (!first) return;
  byId("step-title").textContent = one ? `Step ${first.number} at ${first.station}` : counted(steps.length, "step");
  byId("sentence").textContent = one ? first.sentence : "What you enter goes to each of them.";
  byId("joint").hidden = joint().length === steps.length;
  byId("joint").textContent = `Select all ${joint().length} steps of the joint`;
  byId("waivers").textContent = one ? first.waivers.map(each => `Passes through ${named([each.against])} ${WAIVERS[each.reason]}.`).join(" ") : "";
  for (const [name, { show }] of Object.entries(FIELDS)) {
    const values = distinct(steps.map(show)), input = form.elements[name];
    if (!unsaved.has(name)) input.value = values.length === 1 ? values[0] : "";
    input.placeholder = values.length > 1 ? "(various)" : input.dataset.hint ?? "";
  }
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
addEventListener("beforeunload", event => unsaved.size && event.preventDefault());
on("selection", fill);
