// What can be said of the selected parts.

import { button, byId, counted, distinct, element } from "./dom.js";
import { draftField } from "./drafts.js";
import { ask, selection, selectParts } from "./selection.js";
import { job, named, on } from "./store.js";
import { change } from "./work.js";

const DECLARATIONS = [
  ["bought", "Bought whole", "These parts arrive as one piece"],
  ["split", "Take apart", "Plan this unit or weldment piece by piece"],
  ["welded", "Welded", "These parts are welded or bonded into one piece"],
  ["aside", "Build aside", "Build these parts as a module, and fit it whole"],
  ["in_place", "Build in place", "Do not build these parts as a module"],
  ["base", "Base", "Start on this part"],
  ["flexible", "Flexible", "This part bends into place"],
  ["leave_out", "Leave out", "These parts are not assembled here"],
];
const chosenParts = () => selection.parts.map(id => job.parts.get(id)).filter(Boolean);
const isSelection = ({ parts }) => parts.length === selection.parts.length && new Set([...parts, ...selection.parts]).size === parts.length;
// Some of a module's parts may be built aside once more, within it.
const isSaid = what => selection.parts.length > 0 && chosenParts().every(part => part.said.includes(what))
  && (what !== "aside" || job.state.statements.some(isSelection));
const common = values => (distinct(values).length === 1 ? values[0] : "");

const declarations = DECLARATIONS.map(([what, text, title]) => (
  button(text, () => change({ type: "declare", what, parts: selection.ids, on: !isSaid(what) }), { title, value: what })
));
byId("declarations").replaceChildren(...declarations);

function order(word) {
  const mine = selection.ids;
  ask(`${named(mine)} goes in ${word} which part? Click it in the view, the tree or the steps.`, ({ ids }) => {
    const [before, after] = word === "before" ? [mine, ids] : [ids, mine];
    change({ type: "order", before, after });
  });
}

function alike() {
  const products = new Set(chosenParts().map(part => part.product));
  return job.state.parts.filter(part => products.has(part.product)).map(part => part.id);
}

// The smallest CAD group that holds more than the selection.
function enclosing() {
  let group = job.groups.get(job.parts.get(selection.parts[0])?.group);
  const holdsMore = ({ parts }) => parts.length > selection.parts.length && new Set([...parts, ...selection.parts]).size === parts.length;
  while (group && !holdsMore(group)) group = job.groups.get(group.parent);
  return group;
}

// What the selection is called, if it is just one module, unit or CAD group.
function wholeName() {
  const group = selection.ids.length === 1 ? job.groups.get(selection.ids[0]) : undefined;
  return selection.parts.length > 1 ? (job.steps.find(isSelection) ?? group)?.name : undefined;
}

byId("before").onclick = () => order("before");
byId("after").onclick = () => order("after");
byId("side-down").onclick = () => {
  const parts = selection.ids;
  const prompt = `Click a face that points down, at the bench, while ${named(parts)} goes in.`;
  ask(prompt, ({ normal }) => change({ type: "side_down", parts, down: normal }), { face: true });
};
byId("alike").onclick = () => selectParts(alike(), "actions");
byId("enclosing").onclick = () => selectParts([enclosing().id], "actions");
byId("kind").onchange = event => change({ type: "kind", parts: selection.ids, kind: event.target.value || null });

const fillName = draftField(byId("name"), {
  subject() {
    const { ids } = selection;
    return { ids, title: `the name of ${wholeName() ?? named(ids)}`, select: () => selectParts(ids, "drafts") };
  },
  stored: () => wholeName() ?? common(chosenParts().map(part => part.name)),
  made: (parts, text) => ({ type: "name", parts, name: text.trim() || null }),
});

on("state", ({ kinds }) => {
  const options = kinds.map(kind => element("option", { value: kind }, kind));
  byId("kind").replaceChildren(element("option", { value: "" }, "(derive)"), ...options);
});

on("selection", () => {
  const parts = chosenParts(), others = alike().length;
  byId("actions").disabled = !parts.length;
  const whole = wholeName();
  byId("chosen").textContent = parts.length
    ? (whole ?? named(selection.ids)) + (parts.length > 1 ? ` (${counted(parts.length, "part")})` : "")
    : "Click a part in the view or the tree. Ctrl-click adds to the selection.";
  byId("alike").hidden = others <= parts.length;
  byId("alike").textContent = `All ${others} alike`;
  byId("enclosing").hidden = !enclosing();
  for (const each of declarations) each.setAttribute("aria-pressed", isSaid(each.value));
  byId("kind").value = common(parts.map(part => part.kind));
  fillName();
});
