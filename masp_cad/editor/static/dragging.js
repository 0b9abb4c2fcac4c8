// The pointer in the list of steps and on the chart: a click selects, and a drag moves.

import { adds, byId } from "./dom.js";
import { drop, hover, isMoving, lift, placeOf, putBack } from "./moving.js";
import { dropQuestion, selection, selectSteps } from "./selection.js";
import { job } from "./store.js";

const STRAY = 5, EDGE = 40; // pixels: before a press is a drag, and within which a panel scrolls
const PLACES = "[data-task], [data-first], [data-start], [data-end]";
let press = null, anchor = null;

function select({ task, module }, event) {
  if (module) return selectSteps(job.modules.get(module)?.tasks ?? [], "steps", { module, add: adds(event) });
  if (event.shiftKey && job.stepOf.has(anchor) && job.stepOf.has(task)) {
    const [first, last] = [anchor, task].map(each => job.stepOf.get(each).index).sort((a, b) => a - b);
    return selectSteps(job.steps.slice(first, last + 1).map(step => step.task), "steps");
  }
  anchor = task;
  selectSteps([task], "steps", { add: adds(event) });
}

function placeUnder({ x, y }) {
  const target = document.elementFromPoint(x, y)?.closest(PLACES);
  if (!target) return null;
  const box = target.getBoundingClientRect();
  return placeOf(target, target.closest("#chart") ? x > box.left + box.width / 2 : y > box.top + box.height / 2);
}

function scrollAtEdges() {
  if (!press?.point || !isMoving()) return;
  const { x, y } = press.point;
  for (const panel of [byId("steps"), byId("chart")]) {
    const { left, right, top, bottom } = panel.getBoundingClientRect(), before = panel.scrollTop;
    if (x < left || x > right) continue;
    panel.scrollTop += (Math.max(0, y - bottom + EDGE) - Math.max(0, top + EDGE - y)) / 3;
    if (panel.scrollTop !== before) hover(placeUnder(press.point), press.point);
  }
  requestAnimationFrame(scrollAtEdges);
}

function begin(event) {
  const { task, module } = press;
  dropQuestion();
  if (module ? selection.module !== module : !selection.tasks.includes(task)) select(press, {});
  lift();
  press.point = event;
  requestAnimationFrame(scrollAtEdges);
}

for (const panel of [byId("steps"), byId("chart")]) {
  panel.onpointerdown = event => {
    if (event.button || event.target.closest("button")) return;
    if (isMoving()) {
      hover(placeUnder(event), event);
      return drop();
    }
    const { task, module } = event.target.closest("[data-task], [data-module]")?.dataset ?? {};
    if (task || module) press = { task, module, x: event.x, y: event.y, point: null };
  };
}

addEventListener("pointermove", event => {
  if (press && !press.point && Math.hypot(event.x - press.x, event.y - press.y) > STRAY) begin(event);
  if (!isMoving()) return;
  if (press) press.point = event;
  if (press || placeUnder(event)) hover(placeUnder(event), event);
});

addEventListener("pointerup", event => {
  const ended = press;
  press = null;
  if (ended && !ended.point) select(ended, event);
  else if (ended && isMoving()) drop();
});

addEventListener("pointercancel", () => {
  if (press) putBack();
  press = null;
});
