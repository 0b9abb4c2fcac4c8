// Messages over the 3D view. A new one replaces the last of its kind.

import { button, byId, element } from "./dom.js";
import { emit } from "./store.js";

const FADE = 6000;
const shown = new Map();

// kind: "refused" (with the parts in the way), "warning", "news" or "done", which fades.
export function notify(kind, heading, text = "", parts = []) {
  dismiss(kind);
  const close = button("×", () => dismiss(kind), { "aria-label": "Dismiss", className: "quiet" });
  const words = element("div", {}, element("b", {}, heading), text && element("p", {}, text));
  const notice = element(`div.notice.${kind}`, { role: kind === "done" ? "status" : "alert" }, words, close);
  shown.set(kind, notice);
  byId("notices").append(notice);
  if (kind === "refused") emit("blocking", parts);
  if (kind === "done") setTimeout(() => shown.get(kind) === notice && dismiss(kind), FADE);
}

export function dismiss(kind) {
  shown.get(kind)?.remove();
  const was = shown.delete(kind);
  if (was && kind === "refused") emit("blocking", []);
  return was;
}

// A bar across the page, for as long as the trouble lasts. Empty text takes it away.
export function alarm(id, text) {
  byId(id).hidden = !text;
  if (byId(id).textContent !== text) byId(id).textContent = text;
}
