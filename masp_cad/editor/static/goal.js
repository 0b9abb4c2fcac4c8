// The station count and takt, and the result beside the one before the last change.

import { byId, element, figure, seconds } from "./dom.js";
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
const typed = () => [stations.value, takt.value];
const isAsFilled = () => String(typed()) === String(filled);
let filled = ["", ""];

function fill() {
  [stations.value, takt.value] = filled;
}

on("state", ({ result, last_result: last, stations: line }) => {
  if (!result) return;
  const { summary, loads } = result, untouched = isAsFilled();
  filled = [summary.objective === "stations" ? "" : String(summary.stations), String(summary.takt ?? "")];
  if (untouched && !isAsFilled()) fill();
  byId("unlock").hidden = !locked().length;
  byId("unlock").textContent = `Unlock ${locked().length}`;
  stations.placeholder = summary.stations;
  const slowest = line[loads.indexOf(Math.max(...loads))];
  const same = last && String(last.loads.map(seconds)) === String(loads.map(seconds));
  byId("result").replaceChildren(...MEASURES.map(([name, text], column) => element(
    "div", {},
    element("dt", {}, name === "Cycle time" && line.length > 1 ? `${name} (${slowest.id})` : name),
    element(
      "dd", {}, text(summary),
      last && text(last.summary) !== text(summary) && element("span.faint", {}, ` was ${text(last.summary)}`),
      same && column === 1 && element("span.faint", {}, " No change"),
    ),
  )));
});

byId("unlock").onclick = () => change({ type: "lock", tasks: locked(), on: false });

// A new takt asks for the fewest stations, unless a count is typed as well.
let countTyped = false;
stations.oninput = () => (countTyped = true);
takt.oninput = () => {
  if (takt.value.trim() && !countTyped) stations.value = "";
};

byId("goal").onkeydown = event => {
  if (event.key !== "Escape") return;
  countTyped = false;
  fill();
};

// What was typed stays until it is saved. The server reads the takt.
byId("goal").onsubmit = async event => {
  event.preventDefault();
  if (isAsFilled()) return change({ type: "balance" });
  const sent = String(typed()), [count, time] = typed().map(text => text.normalize("NFKC").trim());
  if (!/^(0*[1-9]\d{0,8})?$/.test(count)) return notify("refused", "Give the stations as a whole number, such as 4.");
  const goal = { stations: Number(count) || (time ? null : job.state.stations.length), takt: time || null };
  if (!(await change({ type: "goal", ...goal })) || String(typed()) !== sent) return;
  countTyped = false;
  fill();
};
