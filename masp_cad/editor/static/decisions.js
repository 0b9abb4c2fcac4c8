// The dropped files and all that line.toml says, each with a way to take it back.

import { button, byId, element } from "./dom.js";
import { selectParts } from "./selection.js";
import { on } from "./store.js";
import { change, removeFile } from "./work.js";

const cross = (text, act) => button("×", act, { className: "quiet", title: "Take this back", "aria-label": `Take back: ${text}` });

const row = ({ key, text, parts }) => element(
  "li", {},
  button(text, () => selectParts(parts, "decisions"), { className: "title" }),
  cross(text, () => change({ type: "forget", statement: key })),
);

function fileRow(role, state) {
  const text = `${role === "bom" ? "BOM" : "STEP file"}: ${state[`${role}_file`]}`;
  return element("li", {}, element("span.title", {}, text), cross(text, () => removeFile(role)));
}

on("state", state => {
  const { statements, dropped, line_file: file } = state;
  byId("statements").replaceChildren(...dropped.map(role => fileRow(role, state)), ...statements.map(row));
  byId("line-file").textContent = statements.length ? `Saved in ${file}` : `What you decide is listed here, and saved in ${file}`;
});

byId("workbook").onclick = () => change({ type: "workbook" });
