// A question that must be answered before the work goes on.

import { byId } from "./dom.js";

const dialog = byId("confirm");

export function confirmed(heading, text, yes) {
  byId("confirm-title").textContent = heading;
  byId("confirm-text").textContent = text;
  byId("confirm-yes").textContent = yes;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise(answer => (dialog.onclose = () => answer(dialog.returnValue === "yes")));
}
