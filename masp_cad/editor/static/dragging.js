// The pointer in the list of steps and on the chart: a click selects, and a drag moves.

import { adds, byId } from "./dom.js";
import { drop, hover, isMoving, lift, placeOf, putBack } from "./moving.js";
import { dropQuestion, selection, selectSteps } from "./selection.js";
import { job } from "./store.js";

const STRAY = 5, EDGE = 40; // pixels: before a press is a drag, and within which a panel scrolls
const NUDGE = 16; // pixels towards an edge, before a drag that began there scrolls
const PLACES = "[data-task], [data-first], [data-start], [data-end]";
let press = null, anchor = null;

function select({ task, module }, event, pointed) {
  const from = pointed ? "steps" : "drag";
  if (module) return selectSteps(job.modules.get(module)?.tasks ?? [], from, { module, add: adds(event), pointed });
  if (event.shiftKey && job.stepOf.has(anchor) && job.stepOf.has(task)) {
    const [first, last] = [anchor, task].map(each => job.stepOf.get(each).index).sort((a, b) => a - b);
    return selectSteps(job.steps.slice(first, last + 1).map(step => step.task), from, { pointed });
  }
  anchor = task;
  selectSteps([task], from, { add: adds(event), pointed });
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
  press.left ||= Math.abs(y - press.y) > NUDGE;
  for (const panel of [byId("steps"), byId("chart")]) {
    const { left, right, top, bottom } = panel.getBoundingClientRect(), before = panel.scrollTop;
    if (!press.left || x < left || x > right) continue;
    const depth = beyond => Math.min(Math.max(0, beyond), EDGE);
    const down = press.away || y > press.y ? depth(y - bottom + EDGE) : 0, up = press.away || y < press.y ? depth(top + EDGE - y) : 0;
    press.away ||= y > top + EDGE && y < bottom - EDGE;
    panel.scrollTop += (down - up) / 3;
    if (panel.scrollTop !== before) hover(placeUnder(press.point), press.point);
  }
  requestAnimationFrame(scrollAtEdges);
}

function begin(event) {
  const { task, module } = press;
  dropQuestion();
  // The list keeps its size, though the form opens below it.
  byId("steps").style.flex = `0 0 ${byId("steps").getBoundingClientRect().height}px`;
  if (module ? selection.module !== module : !selection.tasks.includes(task)) select(press, {}, false);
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

function release() {
  const ended = press;
  press = null;
  byId("steps").style.flex = "";
  return ended;
}

addEventListener("pointerup", event => {
  const ended = release();
  if (ended && !ended.point) select(ended, event, true);
  else if (ended && isMoving()) drop();
});

addEventListener("pointercancel", () => {
  if (release()) putBack();
});
