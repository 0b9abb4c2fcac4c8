// The page that asks for files, and files that are dropped later: a BOM, a revision, line.toml or a photo.

import { confirmed } from "./confirming.js";
import { byId } from "./dom.js";
import { notify } from "./notices.js";
import { selection } from "./selection.js";
import { job, on } from "./store.js";
import { attachPhoto, command, removeFile, useFiles } from "./work.js";

const isAssembly = file => /\.(step|stp|stpz|p21|zip)$/i.test(file.name);
const isLine = file => /\.toml$/i.test(file.name);
const isPhoto = file => file.type.startsWith("image/");

function replaced(file) {
  const { assembly_file: assembly, bom_file: bom } = job.state;
  return isLine(file) ? "all your decisions" : isAssembly(file) ? assembly : bom;
}

function agreed(files) {
  const swaps = job.state?.model ? files.filter(replaced).map(file => `${file.name} takes the place of ${replaced(file)}.`) : [];
  if (!swaps.length) return true;
  const bom = files.every(file => isAssembly(file) || isLine(file)) && job.state.bom_file;
  const stays = [bom && `${bom} stays the BOM.`, !files.some(isLine) && "Your decisions carry over.", "Undo takes this back."];
  return confirmed("Use other files?", [...swaps, stays.filter(Boolean).join(" ")].join("\n"), "Use them");
}

// The files are planned together, as one change.
async function take(all) {
  const photos = all.filter(isPhoto), files = all.filter(file => !isPhoto(file)), { tasks } = selection;
  if (files.length && !((await agreed(files)) && (await useFiles(files)))) return;
  if (photos.length > 1) notify("refused", "No photo was attached", "A step takes one photo. Drop them one at a time.");
  else if (photos.length && tasks.length) attachPhoto(photos[0], tasks);
  else if (photos.length) notify("refused", "The photo was not attached", "Select its step first.");
}

on("state", ({ model, assembly_file: assembly, bom_file: bom, dropped, fault }) => {
  document.body.dataset.shows = model ? "plan" : "start";
  byId("start-files").textContent = [assembly && `STEP file: ${assembly}`, bom && `BOM: ${bom}`].filter(Boolean).join(" · ");
  byId("start-fault").textContent = fault;
  byId("again").hidden = !assembly;
  byId("start-remove").hidden = !dropped.includes("bom");
});

byId("choose").onclick = byId("choose-bom").onclick = () => byId("files").click();
byId("start-remove").onclick = () => removeFile("bom");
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
