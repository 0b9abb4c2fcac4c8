// The page that asks for files, and files that are dropped later: a BOM, a revision or a photo.

import { byId } from "./dom.js";
import { notify } from "./notices.js";
import { selection } from "./selection.js";
import { job, on } from "./store.js";
import { attachPhoto, command, upload } from "./work.js";

const isAssembly = file => /\.(step|stp|stpz|p21|zip)$/i.test(file.name);
const isPhoto = file => file.type.startsWith("image/");

// The BOM goes first, so that the product is planned only once.
async function take(files) {
  for (const file of files.sort((a, b) => isAssembly(a) - isAssembly(b))) {
    if (isPhoto(file)) {
      if (selection.tasks.length) attachPhoto(file, selection.tasks);
      else notify("refused", "Select the step for this photo first.");
      continue;
    }
    const replaced = job.state?.model && job.state[isAssembly(file) ? "assembly_file" : "bom_file"];
    if (replaced && !confirm(`Use ${file.name} in place of ${replaced}? Your decisions carry over.`)) continue;
    if (!(await upload(file))) return;
  }
}

on("state", ({ model, assembly_file: assembly, bom_file: bom, fault }) => {
  document.body.dataset.shows = model ? "plan" : "start";
  byId("start-files").textContent = [assembly && `STEP file: ${assembly}`, bom && `BOM: ${bom}`].filter(Boolean).join(" · ");
  byId("start-fault").textContent = fault;
  byId("again").hidden = !assembly;
});

byId("choose").onclick = byId("choose-bom").onclick = () => byId("files").click();
byId("again").onclick = () => command("open");
byId("files").onchange = ({ target }) => {
  take([...target.files]);
  target.value = "";
};
addEventListener("dragover", event => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("receiving");
});
addEventListener("dragleave", () => document.body.classList.remove("receiving"));
addEventListener("drop", event => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  document.body.classList.remove("receiving");
  take([...event.dataTransfer.files]);
});
