// The bar at the top: the job's name, undo and redo, and publishing.

import { byId, counted } from "./dom.js";
import { drafts } from "./drafts.js";
import { notify } from "./notices.js";
import { job, on } from "./store.js";
import { command } from "./work.js";

function showSaved() {
  const { model, published } = job.state;
  byId("saved").textContent = !model ? "" : drafts.size ? `${counted(drafts.size, "field")} not saved` : published ? "Saved and published" : "Saved, not yet published";
}

on("drafts", showSaved);
on("state", state => {
  const title = [state.product || state.assembly_file, state.revision].filter(Boolean).join(", revision ");
  byId("product").textContent = title;
  document.title = title ? `${title} · masp-cad` : "masp-cad";
  for (const [id, verb, keys] of [["undo", "Undo", "Ctrl+Z"], ["redo", "Redo", "Ctrl+Y"]]) {
    Object.assign(byId(id), { disabled: !state[id], title: state[id] ? `${verb}: ${state[id]} (${keys})` : "" });
  }
  showSaved();
  byId("saved").title = `Every change is saved in ${state.line_file}`;
  byId("publish").title = `Check the plan, and write the instructions to ${state.folder}`;
  byId("outputs").hidden = !state.published;
});

for (const [id, done] of [["undo", "Undone"], ["redo", "Redone"]]) {
  byId(id).onclick = async () => {
    const what = job.state[id];
    if (await command(id)) notify("done", done, what);
  };
}

byId("publish").onclick = async () => {
  if (!(await command("publish"))) return;
  const open = job.state.findings.filter(finding => finding.severity === "warning" && !finding.accepted).length;
  const left = (open ? `\nStill to review: ${counted(open, "warning")}.` : "") + (drafts.size ? `\nWithout ${counted(drafts.size, "field")} that could not be saved.` : "");
  notify("news", "Published", `The checked plan and its instructions are in ${job.state.folder}.${left}`);
};
