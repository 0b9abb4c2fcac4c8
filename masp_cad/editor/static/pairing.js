// BOM rows that no part stands for, and parts that have no row. A click on a row asks for its part.

import { button, byId, element } from "./dom.js";
import { notify } from "./notices.js";
import { ask, selection, selectParts } from "./selection.js";
import { job, named, on } from "./store.js";
import { change, removeFile } from "./work.js";

let waiting = null; // the row that was clicked first

function chooseRow({ row, part_number: number, name }) {
  const title = `BOM row ${row}, ${name || number}`;
  async function pair({ ids }) {
    if (await change({ type: "pair", row, parts: ids })) notify("done", "Paired", job.state.undo);
  }
  const { ids, parts } = selection, loose = parts.length > 0 && parts.every(id => job.state.unmatched_parts.includes(id));
  ask(`Which part is ${title}? Click it in the list or the view.`, pair, { offer: loose && { text: `Pair it with ${named(ids)}`, ids } });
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
  const partButton = ids => button(named(ids), () => selectParts(ids, "pairing", { pointed: true }), { className: "choice", "aria-pressed": selection.ids.includes(ids[0]) });
  const unmatched = bom ? rows.length + products.size : 0;
  byId("pairing-count").textContent = unmatched || "";
  byId("pairs").replaceChildren(...(unmatched ? [
    element("p.faint", {}, "Click a row and then its part, here or in the view."),
    element("h3", {}, "Rows without a part"), ...rows.map(rowButton),
    element("h3", {}, "Parts without a row"), ...[...products.values()].map(partButton),
  ] : [element("p.empty", {}, bom ? `Every row of ${bom} has its part.` : "This job has no BOM.")]));
}

on("state", ({ bom_file: bom, dropped }) => {
  byId("choose-bom").hidden = Boolean(bom);
  byId("remove-bom").hidden = !dropped.includes("bom");
  byId("remove-bom").textContent = `Remove ${bom}`;
});
byId("remove-bom").onclick = () => removeFile("bom");
on("selection", draw);
on("question", () => {
  waiting = null;
  draw();
});
