// Changes go to the server one at a time, each on the version that the last one gave.
// Every function gives whether it succeeded, and has told the engineer why if it did not.

import { confirmed } from "./confirming.js";
import { alarm, dismiss, notify } from "./notices.js";
import { CANCELLED, Failure, FORBIDDEN, get, MOVES_LOCKED, NO_ANSWER, post, send, STALE } from "./server.js";
import { emit, job, named, setState } from "./store.js";

const ELSEWHERE = "The plan was changed in another tab, or in its files.";
const LONGEST_CLICK = 600; // milliseconds
export const work = { waiting: 0, finished: 0, label: "" };
let queue = Promise.resolve();
let era = 0; // grows when the plan turns out to be other than the one that the engineer saw

// A click that leaves a field starts a save. It would be lost if its button were drawn anew meanwhile.
let click = Promise.resolve();
addEventListener("pointerdown", () => (click = new Promise(ended => {
  addEventListener("pointerup", () => setTimeout(ended), { once: true });
  setTimeout(ended, LONGEST_CLICK);
})), { capture: true });

async function show(state) {
  await click;
  setState(state);
  alarm("fault", state.fault && state.model ? `The files on disk give no plan, so the last good one is shown. ${state.fault}` : "");
  if (state.notices.length) notify("news", "Please note", state.notices.join("\n"));
  emit("drawn");
}

const refresh = () => get("state").then(show, () => {});

// Tells the engineer, and gives the reason in a sentence.
async function explain(failure, { ofFiles = false, quietly = false }) {
  if (!(failure instanceof Failure)) throw failure;
  const { status, message, parts } = failure, version = job.state?.version;
  if (status === NO_ANSWER || status === FORBIDDEN) {
    notify("refused", "This change may not have been saved", "The editor does not answer.");
    return "The editor does not answer.";
  }
  if (status === CANCELLED || status === STALE) era++;
  if (status === STALE || ofFiles) await refresh();
  else if (job.state) emit("drawn");
  const same = job.state?.version === version, known = parts.filter(id => job.parts?.has(id));
  if (status === CANCELLED) notify("done", "Cancelled", same ? "Nothing was changed." : "The files are kept.");
  else if (status === MOVES_LOCKED) notify("done", "Nothing was changed");
  else if (status === STALE) notify("refused", "Your change was not made", `${ELSEWHERE} This is the plan as it is now. Make the change again if you still want it.`);
  else if (!quietly || known.length) {
    notify("refused", same ? "Nothing was changed" : "Not all of that could be used", message + (known.length ? `\nShown in red: ${named(known, 4)}.` : ""), known);
  }
  return { [STALE]: ELSEWHERE, [MOVES_LOCKED]: "It would move locked steps." }[status] ?? message;
}

// `refused` hears the reason, and then shows it in place of the usual notice.
function enqueue(label, request, { ofFiles, refused } = {}) {
  const asked = era;
  work.waiting++;
  emit("work");
  const done = queue.then(async () => {
    try {
      if (asked !== era) {
        refused?.("The change before it was not made.");
        return false;
      }
      work.label = label;
      await show(await request());
      return true;
    } catch (failure) {
      const reason = await explain(failure, { ofFiles, quietly: Boolean(refused) });
      refused?.(reason);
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

function alter(label, request, options) {
  dismiss("refused");
  dismiss("news");
  return enqueue(label, request, options);
}

async function posted(made, mayMove = []) {
  try {
    return await post("change", { version: job.state.version, change: made, may_move: mayMove });
  } catch (failure) {
    if (failure.status !== MOVES_LOCKED) throw failure;
    const text = `No plan was found that keeps these locked steps in place:\n\n${failure.message}`;
    if (!(await confirmed("Move locked steps?", text, "Unlock and move"))) throw failure;
    return posted(made, [...mayMove, ...failure.tasks]);
  }
}

async function taken(files) {
  const held = [];
  for (const file of files) held.push((await send("hold", file)).held);
  return post("take", { held });
}

export const change = (made, refused) => alter("Planning", () => posted(made), { refused });
export const command = name => alter(name === "publish" ? "Publishing" : "Planning", () => post(name, { version: job.state.version }), { ofFiles: name === "open" });
export const useFiles = files => alter(`Reading ${files.map(file => file.name).join(", ")}`, () => taken(files), { ofFiles: true });
export const removeFile = role => alter("Planning", () => post("remove", { role }), { ofFiles: true });
export const attachPhoto = (file, tasks) => alter(`Reading ${file.name}`, async () => posted({ type: "step", tasks, photo: (await send("photo", file)).photo }));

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
