// BOM rows that no part stands for, and parts that have no row. A click on each of two pairs them.

import { button, byId, element } from "./dom.js";
import { ask, selection, selectParts } from "./selection.js";
import { job, named, on } from "./store.js";
import { change } from "./work.js";

let waiting = null; // the row that was clicked first

function chooseRow({ row, part_number: number, name }) {
  const pair = parts => change({ type: "pair", row, parts });
  if (selection.from === "pairing" && selection.ids.length && waiting === null) {
    pair(selection.ids);
    return selectParts([], "pairing");
  }
  ask(`Which part is BOM row ${row}, ${name || number}? Click it in the list or the view.`, ({ ids }) => pair(ids));
  waiting = row;
  draw();
}

function draw() {
  const { unmatched_rows: rows, unmatched_parts: loose, bom_file: bom } = job.state, products = new Map();
  for (const id of loose) {
    const product = job.parts.get(id)?.product ?? id;
    products.set(product, [...(products.get(product) ?? []), id]);
  }
  const rowButton = each => button(
    [element("span.faint", {}, `${each.row} `), [each.quantity && `${each.quantity} ×`, each.part_number, each.name].filter(Boolean).join(" ")],
    () => chooseRow(each),
    { className: "choice", "aria-pressed": each.row === waiting },
  );
  const partButton = ids => button(named(ids), () => selectParts(ids, "pairing"), { className: "choice", "aria-pressed": selection.ids.includes(ids[0]) });
  const unmatched = bom ? rows.length + products.size : 0;
  byId("pairing-count").textContent = unmatched || "";
  byId("pairs").replaceChildren(...(unmatched ? [
    element("p.faint", {}, "Click a row and then its part, here or in the view."),
    element("h3", {}, "Rows without a part"), ...rows.map(rowButton),
    element("h3", {}, "Parts without a row"), ...[...products.values()].map(partButton),
  ] : [element("p.empty", {}, bom ? `Every row of ${bom} has its part.` : "This job has no BOM.")]));
}

on("state", ({ bom_file: bom }) => (byId("choose-bom").hidden = Boolean(bom)));
on("selection", draw);
on("question", () => {
  waiting = null;
  draw();
});
