// The station count and takt, and the result beside the last one.

import { byId, element, figure, seconds, typedNumber } from "./dom.js";
import { notify } from "./notices.js";
import { job, on } from "./store.js";
import { change } from "./work.js";

const MEASURES = [
  ["Stations", summary => String(summary.stations)],
  ["Cycle time", summary => seconds(summary.cycle_time)],
  ["Efficiency", summary => `${figure(100 * summary.efficiency)}%`],
  ["Deviation", summary => seconds(summary.std_dev)],
];
const { stations, takt } = byId("goal").elements;
const locked = () => job.steps.filter(step => step.locked).map(step => step.task);
let filled = [];

on("state", ({ result, last_result: last }) => {
  if (!result) return;
  const { summary } = result;
  filled = [summary.objective === "stations" ? "" : String(summary.stations), String(summary.takt ?? "")];
  [stations.value, takt.value] = filled;
  byId("unlock").hidden = !locked().length;
  byId("unlock").textContent = `Unlock ${locked().length}`;
  stations.placeholder = summary.stations;
  byId("result").replaceChildren(...MEASURES.map(([name, text]) => element(
    "div", {},
    element("dt", {}, name),
    element("dd", {}, text(summary), last && text(last.summary) !== text(summary) && element("span.faint", {}, ` was ${text(last.summary)}`)),
  )));
});

byId("unlock").onclick = () => change({ type: "lock", tasks: locked(), on: false });

// A new takt asks for the fewest stations, unless a count is typed as well.
takt.oninput = () => {
  if (takt.value.trim() && stations.value === filled[0]) stations.value = "";
};

byId("goal").onsubmit = event => {
  event.preventDefault();
  if (stations.value === filled[0] && takt.value === filled[1]) return change({ type: "balance" });
  const goal = { stations: typedNumber(stations.value), takt: typedNumber(takt.value) };
  if (goal.stations !== null && !(Number.isInteger(goal.stations) && goal.stations > 0)) {
    return notify("refused", "Give the stations as a whole number, such as 4.");
  }
  if (goal.takt !== null && !(goal.takt > 0)) return notify("refused", "Give the takt in seconds, such as 90.");
  if (goal.takt === null) goal.stations ??= job.state.stations.length;
  change({ type: "goal", ...goal });
};
