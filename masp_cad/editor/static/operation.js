// The dialog that adds work without a part: greasing, a test, an inspection.

import { byId, typedNumber } from "./dom.js";
import { selection, selectSteps } from "./selection.js";
import { typedList } from "./step-form.js";
import { job } from "./store.js";
import { change } from "./work.js";

const dialog = byId("operation"), form = dialog.querySelector("form");
let after = null;

byId("add-operation").onclick = () => {
  const step = job.stepOf.get(selection.tasks.at(-1));
  after = step?.task ?? null;
  byId("operation-place").textContent = step ? `After step ${step.number}, ${step.name}.` : "At the end of the line.";
  dialog.showModal();
};

byId("operation-cancel").onclick = () => dialog.close();

// What was typed stays in the form until it is saved.
form.onsubmit = async () => {
  const { name, time, tools, notes } = Object.fromEntries(new FormData(form)), earlier = job.stepOf;
  const operation = { name: name.trim(), time: typedNumber(time), tools: typedList(tools), notes, after };
  if (!(await change({ type: "operation", ...operation }))) return;
  form.reset();
  selectSteps(job.steps.map(step => step.task).filter(task => !earlier.has(task)), "steps");
};
