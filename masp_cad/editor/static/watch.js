// Asks the server how it is: shows long work, and notices another tab, a changed file or a stop.

import { byId } from "./dom.js";
import { alarm } from "./notices.js";
import { get, post } from "./server.js";
import { job, on } from "./store.js";
import { load, work } from "./work.js";

const AT_WORK = 300, AT_REST = 1000; // milliseconds between questions
const STOPPED = "The editor has stopped. Every change that it confirmed is saved. Start masp-cad edit again, and open the address that it prints.";
let timer = null, fetched = null;

function showProgress({ busy, stage, count, total, seconds }) {
  const shown = work.waiting > 0 || (busy && seconds > 1), bar = byId("progress-bar");
  byId("progress").hidden = !shown;
  byId("saved").hidden = shown;
  byId("progress-stage").textContent = (stage || work.label) + (seconds > 3 ? ` · ${Math.round(seconds)} s` : "");
  if (total) Object.assign(bar, { max: total, value: count });
  else bar.removeAttribute("value");
}

async function look() {
  const finished = work.finished;
  try {
    const activity = await get("progress");
    alarm("stopped", "");
    showProgress(activity);
    const undisturbed = !activity.busy && !work.waiting && work.finished === finished;
    if (activity.version === job.state?.version) fetched = null;
    else if (undisturbed && activity.version !== fetched) load().then(loaded => (fetched = loaded ? activity.version : null));
  } catch {
    alarm("stopped", STOPPED);
    showProgress({});
  }
  lookSoon();
}

function lookSoon() {
  clearTimeout(timer);
  timer = setTimeout(look, work.waiting ? AT_WORK : AT_REST);
}

on("work", () => {
  document.body.setAttribute("aria-busy", work.waiting > 0);
  if (!work.waiting) showProgress({});
  lookSoon();
});

byId("cancel").onclick = () => post("cancel").catch(() => alarm("stopped", STOPPED));
addEventListener("beforeunload", event => work.waiting > 1 && event.preventDefault());
