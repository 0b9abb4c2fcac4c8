// The dialog that adds work without a part: greasing, a test, an inspection.

import { byId } from "./dom.js";
import { selection, selectSteps } from "./selection.js";
import { typedList } from "./step-form.js";
import { job } from "./store.js";
import { change } from "./work.js";

const dialog = byId("operation"), form = dialog.querySelector("form");
let after = null, sending = false;

byId("add-operation").onclick = () => {
  const step = job.stepOf.get(selection.tasks.at(-1));
  after = step?.task ?? null;
  byId("operation-place").textContent = step ? `After step ${step.number}, ${step.name}.` : "At the end of the line.";
  byId("operation-fault").textContent = "";
  dialog.showModal();
};

byId("operation-cancel").onclick = () => dialog.close();

// The dialog stays, with what was typed, until that is saved. The server reads the time.
form.onsubmit = async event => {
  event.preventDefault();
  if (sending) return;
  const { name, time, tools, notes } = Object.fromEntries(new FormData(form)), earlier = job.stepOf;
  const operation = { type: "operation", name: name.trim(), time, tools: typedList(tools), notes, after };
  sending = true;
  const saved = await change(operation, reason => {
    byId("operation-fault").textContent = reason;
    if (!dialog.open) dialog.showModal();
  });
  sending = false;
  if (!saved) return;
  dialog.close();
  form.reset();
  selectSteps(job.steps.map(step => step.task).filter(task => !earlier.has(task)), "steps");
};
