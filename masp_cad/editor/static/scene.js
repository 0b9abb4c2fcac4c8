// The 3D view: the whole product or one step, with what is selected, hidden and in the way.

import { adds, byId, element } from "./dom.js";
import { alarm } from "./notices.js";
import { selection, selectParts } from "./selection.js";
import { get } from "./server.js";
import { emit, job, on, partsOf } from "./store.js";

export const hidden = new Set();
let viewer = null, loaded = "", loading = Promise.resolve();
let staged = null; // the task whose step is shown; null for the whole product
let blocking = [], onStage = new Set();
let preview = null; // parts that are lit in place of the selection
let beforeIsolating = null; // what was hidden then

export const eye = () => (viewer?.whole ? viewer.eye().map(x => Math.round(x * 1000) / 1000) : null);

function stage(task, follow = false) {
  const step = job.stepOf.get(task);
  staged = step ? task : null;
  byId("show-whole").setAttribute("aria-pressed", !step);
  byId("show-step").setAttribute("aria-pressed", Boolean(step));
  byId("show-step").textContent = step ? `Step ${step.number}` : "This step";
  const placed = step
    ? job.steps.slice(0, step.index).filter(each => each.workpiece === step.workpiece).flatMap(each => each.parts)
    : job.state.parts.filter(part => part.task).map(part => part.id);
  onStage = new Set([...placed, ...(step?.parts ?? [])]);
  if (!viewer) return;
  viewer.show({ placed, moving: step?.parts, direction: step?.direction, up: step?.up ?? job.state.up, follow });
  if (follow && !step) viewer.fit();
  light();
}

function light() {
  viewer?.mark({ selected: preview ?? selection.parts, blocking });
  byId("view").dataset.blocking = JSON.stringify(blocking);
}

export function setHidden(ids, on) {
  for (const id of ids) on ? hidden.add(id) : hidden.delete(id);
  viewer?.hide(hidden);
  byId("show-all").disabled = !hidden.size;
  byId("show-all").textContent = hidden.size ? `Show ${hidden.size} hidden` : "Show all";
  emit("hidden");
}

function isolate() {
  beforeIsolating ??= [...hidden];
  setHidden([...job.parts.keys()], true);
  setHidden(selection.parts, false);
  viewer?.fit(selection.parts);
}

function endIsolation() {
  const earlier = beforeIsolating.filter(id => job.parts.has(id));
  showAll();
  setHidden(earlier, true);
}

function showAll() {
  beforeIsolating = null;
  setHidden([...hidden], false);
  viewer?.fit();
}

async function load() {
  const wanted = job.state.model;
  if (!wanted || wanted === loaded) return;
  const model = await get("model");
  if (viewer) await viewer.load(model);
  else viewer = await Viewer.open(byId("view"), model);
  loaded = wanted;
  if (!viewer) return byId("stage").append(element("p.empty", {}, "This browser cannot show the 3D view: it has no WebGL 2."));
  viewer.onpick = (hit, event) => {
    if (hit || !adds(event)) selectParts(hit ? [hit.id] : [], "view", { add: adds(event), normal: hit?.normal, pointed: true });
  };
  stage(staged, !("ready" in byId("view").dataset));
  byId("view").dataset.ready = "";
}

on("state", () => {
  setHidden([...hidden].filter(id => !job.parts.has(id)), false);
  stage(staged);
  loading = loading.then(load).then(
    () => alarm("no-model", ""),
    error => alarm("no-model", `The 3D model did not load. ${error.message}`),
  );
});

on("selection", () => {
  const { from, tasks, parts, module } = selection;
  const elsewhere = parts.length ? parts.some(id => hidden.has(id)) : tasks.length > 0;
  if (beforeIsolating && elsewhere && from !== "state") endIsolation();
  if (from === "steps" && (tasks.length === 1 || module)) stage(module ?? tasks[0], true);
  else if (from === "steps" || (from !== "state" && staged && parts.some(id => !onStage.has(id)))) stage(null, true);
  else if (from === "findings" && staged) stage(null, true);
  light();
  byId("hide").disabled = byId("isolate").disabled = !parts.length;
  byId("show-step").disabled = !tasks.length && !staged;
});

on("preview", ids => {
  preview = ids && partsOf(ids);
  light();
});

on("blocking", parts => {
  blocking = parts;
  if (staged && parts.some(id => !onStage.has(id))) stage(null, true);
  light();
});

// Any part may turn out to be in the way.
on("lifted", () => staged && stage(null, true));

// Any part may be the answer, so all are shown.
on("question", open => {
  byId("view").classList.toggle("pointing", open);
  if (open && staged) stage(null, true);
});

byId("show-whole").onclick = () => stage(null, true);
byId("show-step").onclick = () => stage(selection.module ?? selection.tasks[0] ?? staged, true);
byId("hide").onclick = () => setHidden(selection.parts, true);
byId("isolate").onclick = isolate;
byId("show-all").onclick = showAll;
byId("fit").onclick = () => viewer?.fit(selection.parts.length ? selection.parts : undefined);
byId("through").onchange = event => viewer?.seeThrough(event.target.checked);

const TURNS = { ArrowLeft: [-0.2, 0], ArrowRight: [0.2, 0], ArrowUp: [0, 0.2], ArrowDown: [0, -0.2], "+": [0, 0, 1.25], "-": [0, 0, 0.8] };
byId("view").onkeydown = event => {
  if (!Object.hasOwn(TURNS, event.key) || adds(event)) return;
  event.preventDefault();
  viewer?.orbit(...TURNS[event.key]);
};
