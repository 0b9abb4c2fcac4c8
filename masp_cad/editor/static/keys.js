// The keys that work anywhere outside a text field.

import { adds, byId } from "./dom.js";
import { liftByKeys, putBack } from "./moving.js";
import { dismiss } from "./notices.js";
import { dropQuestion, selection, selectParts } from "./selection.js";
import { job } from "./store.js";
import { showTab } from "./tabs.js";

const press = id => () => byId(id).click();
const KEYS = new Map(Object.entries({
  "ctrl z": press("undo"),
  "ctrl y": press("redo"),
  "ctrl shift z": press("redo"),
  escape: () => putBack() || dropQuestion() || dismiss("refused") || dismiss("warning") || dismiss("news") || selectParts([], "keys"),
  m: liftByKeys,
  l: () => selection.tasks.length && byId("lock").click(),
  h: press("hide"),
  i: press("isolate"),
  u: press("show-all"),
  f: press("fit"),
  "/": () => (showTab("parts"), byId("search").select()),
}));

addEventListener("keydown", event => {
  const typing = event.target.closest("input:not([type=checkbox]), textarea, select, dialog");
  const held = adds(event) ? (event.shiftKey ? "ctrl shift " : "ctrl ") : "";
  const act = !typing && !event.altKey && (job.state?.model || held) && KEYS.get(held + event.key.toLowerCase());
  if (!act) return;
  event.preventDefault();
  act();
});
