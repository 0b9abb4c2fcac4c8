// All that line.toml says, each with a way to take it back.

import { button, byId, element } from "./dom.js";
import { selectParts } from "./selection.js";
import { on } from "./store.js";
import { change } from "./work.js";

const row = ({ key, text, parts }) => element(
  "li", {},
  button(text, () => selectParts(parts, "decisions"), { className: "title" }),
  button("×", () => change({ type: "forget", statement: key }), { className: "quiet", title: "Take this back", "aria-label": `Take back: ${text}` }),
);

on("state", ({ statements, line_file: file }) => {
  byId("statements").replaceChildren(...statements.map(row));
  byId("line-file").textContent = statements.length ? `Saved in ${file}` : `What you decide is listed here, and saved in ${file}`;
});

byId("workbook").onclick = () => change({ type: "workbook" });
