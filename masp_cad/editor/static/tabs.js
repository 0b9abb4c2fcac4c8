// The tabs of the left-hand panel.

import { byId } from "./dom.js";

const tabs = [...document.querySelectorAll("[role=tab]")];

export function showTab(id) {
  for (const tab of tabs) {
    const panel = tab.getAttribute("aria-controls");
    tab.setAttribute("aria-selected", panel === id);
    byId(panel).hidden = panel !== id;
  }
}

for (const tab of tabs) tab.onclick = () => showTab(tab.getAttribute("aria-controls"));
