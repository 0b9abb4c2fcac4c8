// The list of steps, station by station. moving.js and dragging.js read the rows' data attributes.

import { button, byId, counted, element, marker, redraw, seconds } from "./dom.js";
import { selection, selectSteps } from "./selection.js";
import { job, on } from "./store.js";
import { change } from "./work.js";

const list = byId("steps"), markSelected = marker("selected");
const folded = new Set(); // modules whose steps are not listed
let rows = new Map(), headings = [];
let lastHeading = null; // the first step under the module's row that the keys are on; a module may have several

export function lock(tasks) {
  change({ type: "lock", tasks, on: !tasks.every(task => job.stepOf.get(task).locked) });
}

// Tab reaches those of stations and modules, and that of a selected step.
function padlock(tasks, what, key, tabIndex = 0) {
  const locked = tasks.every(task => job.stepOf.get(task).locked);
  const title = locked ? `Unlock ${what}` : `Lock ${what}, so that balancing leaves it here`;
  return button("", () => lock(tasks), { className: "lock", title, tabIndex, "data-key": `lock ${key}`, "aria-pressed": locked });
}

// The outermost module that a step helps to build or fits, if any.
export function outerModule(step) {
  let module = job.modules.get(step.workpiece) ?? job.modules.get(step.task);
  while (job.modules.has(module?.workpiece)) module = job.modules.get(module.workpiece);
  return module;
}

// A workpiece and the modules that it is built into, innermost first.
const within = workpiece => (job.modules.has(workpiece) ? [workpiece, ...within(job.modules.get(workpiece).workpiece)] : []);

const isListed = task => !rows.get(task)?.hidden;

function indented(row, workpiece) {
  row.dataset.depth = Math.min(within(workpiece).length, 3);
  row.hidden = within(workpiece).some(id => folded.has(id));
  return row;
}

function fold(ids, shut) {
  for (const id of ids) shut ? folded.add(id) : folded.delete(id);
  draw();
  mark();
}

function stepRow(step, turned) {
  const waived = step.waivers.length > 0;
  const row = element(
    "div.row.step",
    { role: "option", "data-task": step.task, title: step.sentence },
    element("span.number", {}, step.number),
    element("span.name", {}, job.modules.has(step.task) ? `Fit ${step.name}` : step.name),
    step.item && element("span.faint", { title: "Its number in the instructions" }, `[${step.item}]`),
    turned && element("span.tag", { title: "The work is turned first" }, "turn"),
    waived && element("span.tag.caution", { title: "It passes through another part" }, "!"),
    element("span.faint", { title: step.estimated ? "Estimated" : "" }, (step.estimated ? "~" : "") + seconds(step.time + step.change_time)),
    padlock([step.task], "this step", step.task, -1),
  );
  rows.set(step.task, row);
  return indented(row, step.workpiece);
}

function moduleRow(module, step) {
  const row = element(
    "div.row.module",
    { role: "option", "data-module": module.id, "data-first": step.task, title: "Built aside. Drag this row to move all its steps." },
    button(folded.has(module.id) ? "▸" : "▾", () => fold([module.id], !folded.has(module.id)), {
      className: "fold", "data-key": `fold ${module.id} ${step.task}`, "aria-label": `Steps of ${module.name}`, "aria-expanded": !folded.has(module.id),
    }),
    element("span.name", {}, `Build ${module.name} [${job.stepOf.get(module.id).item}]`),
    element("span.faint", {}, counted(module.tasks.length, "step")),
    padlock(module.tasks, "this module", `${module.id} ${step.task}`),
  );
  headings.push(row);
  return indented(row, module.workpiece);
}

function stationBlock(station, lying) {
  const tasks = station.steps.map(step => step.task), begun = new Set(), lines = [];
  for (const step of station.steps) {
    const begins = [];
    for (let module = job.modules.get(step.workpiece); module && !begun.has(module); module = job.modules.get(module.workpiece)) {
      begun.add(module);
      begins.unshift(moduleRow(module, step));
    }
    const up = step.up && String(step.up), turned = Boolean(up) && (lying.get(step.workpiece) ?? up) !== up;
    if (up) lying.set(step.workpiece, up);
    lines.push(...begins, stepRow(step, turned));
  }
  const heading = element(
    "h3.row",
    { "data-start": station.id },
    element("span.name", {}, `${station.id} ${station.name}`),
    seconds(station.time),
    tasks.length > 0 && padlock(tasks, "this station's work", `station ${station.id}`),
  );
  return element("section", { role: "group", "aria-label": station.id }, heading, lines, element("div.end", { "data-end": station.id }));
}

function draw() {
  const lying = new Map();
  [rows, headings] = [new Map(), []];
  redraw(list, ...job.state.stations.map(station => stationBlock(station, lying)));
  byId("step-count").textContent = counted(job.steps.length, "step");
  byId("fold").hidden = !job.modules.size;
  byId("fold").textContent = folded.size ? "Unfold" : "Fold";
}

function mark() {
  markSelected([...selection.tasks.map(task => rows.get(task)), ...headings.filter(row => row.dataset.module === selection.module)]);
  for (const [task, row] of rows) row.lastChild.tabIndex = task === selection.tasks[0] ? 0 : -1;
}

byId("fold").onclick = () => (folded.size ? fold([...folded], false) : fold(job.modules.keys(), true));
on("state", draw);
on("selection", () => {
  const [task, another] = selection.tasks;
  if (task && !another && !isListed(task)) fold(within(job.stepOf.get(task).workpiece), false);
  mark();
  // The form below may just have opened, and taken room from the list.
  const shown = selection.tasks.length === 1 || !["state", "steps"].includes(selection.from);
  if (shown) requestAnimationFrame(() => document.body.matches(".moving") || rows.get(selection.tasks[0])?.scrollIntoView({ block: "nearest" }));
});

// The row above or below the selection. Shift adds steps only.
function rowBeside(by, stepsOnly) {
  const listed = [...list.querySelectorAll(".step, .module")].filter(row => !row.hidden);
  const own = headings.filter(row => row.dataset.module === selection.module && !row.hidden);
  const from = own.find(row => row.dataset.first === lastHeading) ?? own[0] ?? rows.get(by < 0 ? selection.tasks[0] : selection.tasks.at(-1));
  const at = listed.indexOf(from), onward = by < 0 ? listed.slice(0, Math.max(at, 0)).reverse() : listed.slice(at + 1);
  return onward.find(row => !stepsOnly || row.dataset.task);
}

list.onkeydown = event => {
  const { key, shiftKey } = event, { module, tasks } = selection;
  if (key === "Enter" && event.target === list) return selectSteps(tasks, "steps", { module, pointed: true });
  if (!key.startsWith("Arrow")) return;
  event.preventDefault();
  if (key === "ArrowLeft" || key === "ArrowRight") return module && fold([module], key === "ArrowLeft");
  const next = rowBeside(key === "ArrowUp" ? -1 : 1, shiftKey);
  if (!next) return;
  list.focus();
  lastHeading = next.dataset.first;
  if (next.dataset.task) return selectSteps([next.dataset.task], "steps", { add: shiftKey });
  selectSteps(job.modules.get(next.dataset.module).tasks, "steps", { module: next.dataset.module });
  next.scrollIntoView({ block: "nearest" });
};
