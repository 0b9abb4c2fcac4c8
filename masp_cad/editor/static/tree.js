// The product tree and its search. Equal parts of one group share a row that opens.

import { adds, button, byId, counted, distinct, element, marker } from "./dom.js";
import { hidden, setHidden } from "./scene.js";
import { search } from "./searching.js";
import { selection, selectParts } from "./selection.js";
import { job, on } from "./store.js";

const SAID = {
  bought: "bought", welded: "welded", aside: "aside", in_place: "in place",
  split: "apart", base: "base", flexible: "flexible", leave_out: "left out", keep: "kept",
};
const list = byId("tree"), opened = new Set(), markSelected = marker("selected"), markHidden = marker("unseen");
let roots = [], leaves = new Map(), rows = [], anchor = null;

function grow() {
  // Some CAD systems wrap each part in a group of its own.
  const holder = id => (job.groups.get(id)?.parts.length === 1 ? holder(job.groups.get(id).parent) : id);
  const groups = new Map([...job.groups.values()].filter(group => group.parts.length > 1).map(group => (
    [group.id, { key: `group ${group.id}`, name: group.name, ids: [group.id], parts: group.parts, children: [] }]
  )));
  const top = { children: [] }, alike = new Map();
  const attach = (node, parent) => (node.parent = parent).children.push(node);
  for (const [id, node] of groups) attach(node, groups.get(job.groups.get(id).parent) ?? top);
  for (const part of job.state.parts) {
    const key = JSON.stringify([holder(part.group), part.product, part.name]);
    alike.has(key) ? alike.get(key).push(part) : alike.set(key, [part]);
  }
  leaves = new Map();
  for (const [key, parts] of alike) {
    let parent = groups.get(holder(parts[0].group)) ?? top;
    if (parts.length > 1) {
      const ids = parts.map(part => part.id), run = { key, name: `${ids.length} × ${parts[0].name}`, ownName: parts[0].name, ids, parts: ids, children: [] };
      attach(run, parent);
      parent = run;
    }
    for (const part of parts) {
      leaves.set(part.id, { key: `part ${part.id}`, name: part.name, ids: [part.id], parts: [part.id], children: [], part });
      attach(leaves.get(part.id), parent);
    }
  }
  roots = top.children;
  if (roots.length === 1 && !rows.length) opened.add(roots[0].key);
}

function matches() {
  const typed = byId("search").value;
  if (!typed.trim()) return null;
  const textOf = node => (node?.name === undefined ? "" : `${node.ownName ?? node.name} ; ${textOf(node.parent)}`);
  const letters = workpiece => (job.modules.has(workpiece) ? [job.stepOf.get(workpiece).item, ...letters(job.modules.get(workpiece).workpiece)] : []);
  return search(typed, job.state.parts.map(part => ({
    id: part.id,
    items: [part.item, ...letters(job.stepOf.get(part.task)?.workpiece)],
    text: [part.given_name, part.part_number, part.kind, job.stepOf.get(part.task)?.name, textOf(leaves.get(part.id))].join(" ; "),
  })));
}

function row(node, depth, open) {
  const parts = node.parts.map(id => job.parts.get(id)), step = job.stepOf.get(node.part?.task);
  const item = parts.every(part => part.item === parts[0].item) && parts[0].item;
  const said = parts[0].said.filter(word => parts.every(part => part.said.includes(word)));
  const line = element(
    "div.row",
    { role: "treeitem", "aria-level": depth + 1, title: distinct([node.name, node.part?.given_name, node.part?.part_number, node.part?.id]).filter(Boolean).join("\n") },
    element("span.twist", { "data-does": "open" }, node.children.length ? (open ? "▾" : "▸") : ""),
    element("span.name", {}, node.name),
    item && element("span.faint", { title: "Its number in the instructions" }, `[${item}]`),
    said.map(word => element("span.tag", {}, SAID[word] ?? word)),
    step && element("span.faint", { title: `Step ${step.number}` }, step.number),
    element("span.eye", { "data-does": "hide", title: "Hide or show" }),
  );
  if (node.children.length) line.setAttribute("aria-expanded", open);
  line.style.paddingLeft = `${Math.min(depth, 8) * 12}px`;
  return Object.assign(line, { node });
}

function draw() {
  const found = matches();
  rows = [];
  const walk = (nodes, depth) => {
    for (const node of nodes) {
      if (found && !node.parts.some(id => found.has(id))) continue;
      const open = opened.has(node.key) || (Boolean(found) && node.key.startsWith("group "));
      rows.push(row(node, depth, open));
      if (open) walk(node.children, depth + 1);
    }
  };
  walk(roots, 0);
  list.replaceChildren(...rows);
  const all = found?.size && button("Select them", () => selectParts([...found], "search"));
  byId("found").replaceChildren(...(found ? [`${counted(found.size, "part")} found `, all || ""] : []));
  mark();
}

function mark() {
  const chosen = new Set(selection.parts);
  markSelected(rows.filter(line => line.node.parts.every(id => chosen.has(id))));
  markHidden(rows.filter(line => line.node.parts.every(id => hidden.has(id))));
}

function reveal() {
  const chosen = new Set(selection.parts), before = opened.size;
  let node = leaves.get(selection.parts[0]);
  while (node?.parent.parts?.every(id => chosen.has(id)) && chosen.size > 1) node = node.parent;
  for (let above = node?.parent; above?.key; above = above.parent) opened.add(above.key);
  if (opened.size > before) draw();
  rows.find(line => line.node === node)?.scrollIntoView({ block: "nearest" });
}

function setOpen(node, open) {
  open ? opened.add(node.key) : opened.delete(node.key);
  draw();
}

const anchorRow = () => rows.findIndex(line => line.node.key === anchor);

list.onclick = event => {
  const line = event.target.closest(".row"), does = event.target.dataset.does;
  if (!line) return;
  const { node } = line;
  if (does === "open" && node.children.length) return setOpen(node, !opened.has(node.key));
  if (does === "hide") return setHidden(node.parts, !line.classList.contains("unseen"));
  if (event.shiftKey && anchorRow() >= 0) {
    const [first, last] = [anchorRow(), rows.indexOf(line)].sort((a, b) => a - b);
    const closed = rows.slice(first, last + 1).filter(each => each.getAttribute("aria-expanded") !== "true");
    return selectParts(closed.flatMap(each => each.node.ids), "tree", { pointed: true });
  }
  anchor = node.key;
  selectParts(node.ids, "tree", { add: adds(event), pointed: true });
};

list.onkeydown = event => {
  if (event.key === "Enter") return rows[anchorRow()]?.click();
  if (!event.key.startsWith("Arrow")) return;
  event.preventDefault();
  const at = anchorRow(), by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!by) return at >= 0 && setOpen(rows[at].node, event.key === "ArrowRight");
  const next = rows[at + by];
  if (!next) return;
  next.scrollIntoView({ block: "nearest" });
  anchor = next.node.key;
  selectParts(next.node.ids, "tree");
};

byId("search").oninput = draw;
byId("search").addEventListener("keydown", event => event.key === "Enter" && selectParts([...(matches() ?? [])], "search"));
on("state", () => (grow(), draw()));
on("hidden", mark);
on("selection", () => {
  if (!["tree", "search", "state"].includes(selection.from)) reveal();
  mark();
});
