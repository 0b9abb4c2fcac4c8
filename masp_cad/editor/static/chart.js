// The balance chart: one bar for each station, made of its steps, against the takt or cycle time.

import { byId, element, marker, seconds } from "./dom.js";
import { selection } from "./selection.js";
import { outerModule } from "./steps.js";
import { job, on } from "./store.js";

const markSelected = marker("selected");
let blocks = new Map(), shownLoads = "";

function sized(made, property, share) {
  made.style[property] = `${100 * share}%`;
  return made;
}

function bar(station, scale, limit, last) {
  const track = element("div.track", { "data-end": station.id });
  let at = 0, band = null;
  for (const step of station.steps) {
    const share = (step.time + step.change_time) / station.operators / scale, module = outerModule(step);
    const title = `${step.number} ${step.name}: ${seconds(step.time + step.change_time)}`;
    const block = element("div.block", { "data-task": step.task, title }, share > 0.045 && step.name);
    block.classList.toggle("locked", step.locked);
    block.classList.toggle("thin", share < 0.008);
    blocks.set(step.task, block);
    track.append(sized(sized(block, "left", at), "width", share));
    if (module && band?.module !== module) {
      const strip = element("div.band", { "data-module": module.id, "data-first": step.task, title: `${module.name}: drag to move the whole module` });
      band = { module, strip, from: at };
      track.append(sized(strip, "left", at));
    }
    at += share;
    if (module) sized(band.strip, "width", at - band.from);
    else band = null;
  }
  track.append(sized(element("div.limit"), "left", limit / scale));
  const load = station.time / station.operators;
  const was = last !== undefined && seconds(last) !== seconds(load) && element("span.faint", {}, ` was ${seconds(last)}`);
  const total = element(load > limit + 1e-6 ? "span.load.over" : "span.load", {}, seconds(load), was);
  return element("div.bar", {}, element("b.name", { title: station.name, "data-start": station.id }, station.id), track, total);
}

on("state", ({ stations, result, last_result: last }) => {
  blocks = new Map();
  if (!result) return;
  const { takt, cycle_time: cycle } = result.summary, scale = 1.04 * Math.max(takt ?? 0, cycle) || 1;
  const lastLoads = last?.loads.length === stations.length ? last.loads : [];
  byId("chart").replaceChildren(...stations.map((station, row) => bar(station, scale, takt ?? cycle, lastLoads[row])));
  const slowest = byId("chart").children[result.loads.indexOf(Math.max(...result.loads))];
  slowest.classList.add("slowest");
  byId("chart").style.setProperty("--stations", stations.length);
  if (String(result.loads) !== shownLoads) requestAnimationFrame(() => slowest.scrollIntoView({ block: "nearest" }));
  shownLoads = String(result.loads);
});

on("selection", () => markSelected(selection.tasks.map(task => blocks.get(task))));
