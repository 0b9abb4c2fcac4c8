// Changes go to the server one at a time, each on the version that the last one gave.
// Every function gives whether it succeeded, and has told the engineer why if it did not.

import { alarm, dismiss, notify } from "./notices.js";
import { CANCELLED, Failure, FORBIDDEN, get, NO_ANSWER, post, send, STALE } from "./server.js";
import { emit, job, named, setState } from "./store.js";

const ELSEWHERE = "The plan was changed in another tab, or in its files.";
export const work = { waiting: 0, finished: 0, label: "" };
let queue = Promise.resolve();
let era = 0; // grows when the plan turns out to be other than the one that the engineer saw

function show(state) {
  setState(state);
  alarm("fault", state.fault && state.model ? `The files on disk give no plan, so the last good one is shown. ${state.fault}` : "");
  if (state.notices.length) notify("news", "Please note", state.notices.join("\n"));
  emit("drawn");
}

async function explain(failure) {
  if (!(failure instanceof Failure)) throw failure;
  const { status, message, parts } = failure;
  if (status === CANCELLED) notify("done", "Cancelled", "Nothing was changed.");
  else if (status === NO_ANSWER || status === FORBIDDEN) notify("refused", "This change may not have been saved", "The editor does not answer.");
  else if (status === STALE) {
    era++;
    await get("state").then(show, () => {});
    notify("refused", "Your change was not made", `${ELSEWHERE} This is the plan as it is now. Make the change again if you still want it.`);
  } else {
    const known = parts.filter(id => job.parts?.has(id));
    notify("refused", "Nothing was changed", message + (known.length ? `\nShown in red: ${named(known, 4)}.` : ""), known);
  }
  if (status === CANCELLED) era++;
  if (job.state) emit("drawn");
}

function enqueue(label, request) {
  const asked = era;
  work.waiting++;
  emit("work");
  const done = queue.then(async () => {
    try {
      if (asked !== era) return false;
      work.label = label;
      show(await request());
      return true;
    } catch (failure) {
      await explain(failure);
      return false;
    } finally {
      work.waiting--;
      work.finished++;
      emit("work");
    }
  });
  queue = done.catch(() => {});
  return done;
}

function alter(label, request) {
  dismiss("refused");
  dismiss("news");
  return enqueue(label, request);
}

const posted = made => post("change", { version: job.state.version, change: made });

export const change = made => alter("Planning", () => posted(made));
export const command = name => alter(name === "publish" ? "Publishing" : "Planning", () => post(name, { version: job.state.version }));
export const upload = file => alter(`Reading ${file.name}`, () => send(file));
export const attachPhoto = (file, tasks) => alter(`Reading ${file.name}`, async () => posted({ type: "step", tasks, photo: (await send(file)).photo }));

export const load = () => enqueue("Opening", async () => {
  const earlier = job.state, state = await get("state");
  if (earlier?.model && state.version !== earlier.version && !state.fault) notify("news", "Brought up to date", ELSEWHERE);
  return state;
});

// Null if they cannot be had.
export const placesFor = (tasks, whole) => queue.then(() => post("places", { tasks, whole })).catch(failure => {
  notify("refused", "This cannot be moved now", failure.message);
  return null;
});
