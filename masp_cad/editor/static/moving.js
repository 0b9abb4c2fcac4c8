// Steps on their way to another place: where they may go, why not elsewhere, and the drop.

import { byId, counted, element, marker } from "./dom.js";
import { dismiss, notify } from "./notices.js";
import { selection } from "./selection.js";
import { emit, inLineOrder, job, named, on } from "./store.js";
import { change, placesFor } from "./work.js";

const markLifted = marker("lifted"), markForbidden = marker("forbidden"), markTarget = marker("target");
const keyOf = ({ station, before }) => JSON.stringify([station, before]);
const targets = () => [...document.querySelectorAll("[data-task], [data-end], #steps [data-first]")];
let move = null;

export const isMoving = () => Boolean(move);

// Take up the selected steps.
export function lift() {
  if (!selection.tasks.length) return;
  dismiss("refused");
  const { module } = selection, tasks = module ? [module] : selection.tasks, lifted = new Set(selection.tasks);
  const what = module ? job.modules.get(module).name : tasks.length > 1 ? counted(tasks.length, "step") : job.stepOf.get(tasks[0]).name;
  move = { tasks, whole: Boolean(module), lifted, what, at: null };
  document.body.classList.add("moving");
  emit("lifted");
  survey();
}

// Mark the lifted steps, and where they cannot go, on the plan as it is now.
function survey() {
  const mine = move, { tasks, whole, lifted } = mine;
  const isLifted = ({ dataset }) => lifted.has(dataset.task ?? dataset.first);
  Object.assign(mine, { home: placeAt(job.stepOf.get(inLineOrder([...lifted])[0]), false), places: null, shown: null });
  document.body.classList.remove("places-known");
  markLifted(targets().filter(isLifted));
  const known = (mine.known = placesFor(tasks, whole).then(places => {
    if (mine.known !== known) return;
    mine.places = places && new Map(places.map(place => [keyOf(place), place]));
    if (move !== mine) return;
    if (!places) return putBack();
    markForbidden(targets().filter(each => !isLifted(each) && mine.places.get(keyOf(placeOf(each)))?.reason));
    document.body.classList.add("places-known");
    hover(mine.at, mine.point);
  }));
}

// The place just ahead of a step, or just behind it. The lifted steps do not count.
function placeAt(step, behind) {
  let index = step.index + (behind ? 1 : 0);
  while (job.steps[index]?.station === step.station && move.lifted.has(job.steps[index].task)) index++;
  return { station: step.station, before: job.steps[index]?.station === step.station ? job.steps[index].task : null };
}

// The place that an element of the list or the chart stands for.
export function placeOf(target, behind = false) {
  const { task, first, start, end } = target.dataset;
  if (task || first) return placeAt(job.stepOf.get(task ?? first), behind && Boolean(task));
  const step = start && job.steps.find(each => each.station === start);
  return step ? placeAt(step, false) : { station: start ?? end, before: null };
}

function inWords({ station, before }) {
  const step = job.stepOf.get(before);
  return step ? `${station}, before ${step.number} ${step.name}` : `the end of ${station}`;
}

const elementsAt = place => targets().filter(({ dataset }) => (place.before ? (dataset.task ?? dataset.first) === place.before : dataset.end === place.station));

// Show what a drop at `place` would do, beside `point` on the screen.
export function hover(place, point) {
  const tip = byId("tip"), verdict = place && move.places?.get(keyOf(place));
  const shown = JSON.stringify([place, verdict]);
  Object.assign(move, { at: place, point });
  if (shown !== move.shown) {
    move.shown = shown;
    const there = place ? elementsAt(place).filter(each => !each.hidden) : [];
    markTarget(["#steps", "#chart"].map(panel => there.find(each => each.closest(panel))));
    emit("blocking", verdict?.parts ?? []);
    const words = !place ? "Drop it in the list or on the chart." : verdict?.reason || (move.places ? `To ${inWords(place)}` : "Checking the places…");
    tip.replaceChildren(element("b", {}, verdict?.reason ? `${move.what} cannot go here` : move.what), element("p", {}, words));
    tip.classList.toggle("refused", Boolean(verdict?.reason));
    if (move.byKeys) tip.append(element("p.faint", {}, "↑ ↓ place · ← → station · Enter drops · Esc cancels"));
  }
  tip.hidden = !point;
  if (!point) return;
  // It stands beside the list and above the chart, to hide neither.
  const listLeft = byId("steps").getBoundingClientRect().left, chartTop = byId("chart").getBoundingClientRect().top;
  tip.style.left = `${Math.max(4, Math.min(point.x - tip.offsetWidth / 2, listLeft - tip.offsetWidth - 6))}px`;
  tip.style.top = `${Math.max(4, Math.min(point.y - 16, chartTop - tip.offsetHeight - 4))}px`;
}

export function putBack() {
  if (!move) return false;
  move = null;
  for (const mark of [markLifted, markForbidden, markTarget]) mark([]);
  document.body.classList.remove("moving", "places-known");
  byId("tip").hidden = true;
  emit("blocking", []);
  return true;
}

export async function drop() {
  const dropped = move, { at, tasks, whole, what, home, lifted } = dropped;
  const steps = inLineOrder([...lifted]).map(task => job.stepOf.get(task));
  const inARow = steps.every((step, row) => step.index === steps[0].index + row && step.station === steps[0].station);
  putBack();
  if (!at || (inARow && keyOf(at) === keyOf(home))) return;
  await dropped.known;
  const verdict = dropped.places?.get(keyOf(at));
  if (verdict?.reason) {
    const inTheWay = verdict.parts.length ? `\nShown in red: ${named(verdict.parts, 4)}.` : "";
    return notify("refused", `${what} cannot go to ${inWords(at)}`, verdict.reason + inTheWay, verdict.parts);
  }
  if (dropped.places) change({ type: "move", tasks, whole, ...at });
}

function hoverByKeys(place) {
  const [row] = elementsAt(place).filter(each => each.closest("#steps") && !each.hidden);
  row?.scrollIntoView({ block: "nearest" });
  const { left, top } = (row ?? byId("steps")).getBoundingClientRect();
  hover(place, { x: left, y: top });
}

export function liftByKeys() {
  lift();
  if (!move) return;
  move.byKeys = true;
  byId("steps").focus();
  hoverByKeys(move.home);
}

function shift(key) {
  const all = job.state.stations.flatMap(({ id, steps }) => (
    [...steps.map(step => step.task).filter(task => !move.lifted.has(task)), null].map(before => ({ station: id, before }))
  ));
  const at = all.findIndex(place => keyOf(place) === keyOf(move.at));
  if (key === "ArrowUp" || key === "ArrowDown") return all[at + (key === "ArrowUp" ? -1 : 1)];
  const onward = key === "ArrowRight" ? all.slice(at) : all.slice(0, at).reverse();
  const station = onward.find(place => place.station !== move.at.station)?.station;
  const there = onward.filter(place => place.station === station);
  return there.find(place => !move.places?.get(keyOf(place))?.reason) ?? there[0];
}

addEventListener("keydown", event => {
  if (!move?.byKeys || !(event.key.startsWith("Arrow") || event.key === "Enter")) return;
  event.preventDefault();
  event.stopPropagation();
  if (event.key === "Enter") drop();
  else hoverByKeys(shift(event.key) ?? move.at);
}, { capture: true });

// A save that ends during a move does not end the move.
on("drawn", () => {
  if (!move) return;
  if ([...move.lifted].every(task => job.stepOf.has(task))) return survey();
  notify("refused", `${move.what} was put back`, "The last change has made other steps of it.");
  putBack();
});
