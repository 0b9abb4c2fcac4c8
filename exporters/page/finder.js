// Lists some parts, each with a link to its step, and lights them in the view: those of a finding,
// those that a search finds, or the one that was clicked.

const partsById = new Map(parts.map(part => [part.id, part]));
const folded = text => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/(?<=\d)\s*[x×]\s*(?=\d)/g, "x");
const searched = parts.map(part => folded([part.name, part.short, part.number, part.id].join(" ")));

function partRow(id) {
  const part = partsById.get(id) ?? { name: id }, row = document.createElement("li");
  const name = phrase([...(part.item ? [[part.item, true]] : []), [` ${part.name} `, false]]);
  name.append(element("small", [part.number, id].filter(Boolean).join(" · ")));
  row.append(name);
  if (part.step === undefined) return row;
  const link = element("button", `Step ${steps[part.step].id}`);
  link.dataset.step = part.step;
  row.append(link);
  return row;
}

function list(heading, ids) {
  byId("found").hidden = false;
  byId("found-heading").textContent = heading;
  byId("found-parts").replaceChildren(...ids.map(partRow));
  byId("found-parts").scrollTop = 0;
}

function counted(ids) {
  return `${ids.length || "No"} part${ids.length === 1 ? "" : "s"}`;
}

// In the whole product, since they may belong to any step.
function light(ids, text) {
  play(false);
  byId("card").replaceChildren(paragraph("The whole product", "facts"), paragraph(text, "message"));
  viewer?.show({ placed: parts.map(part => part.id), up });
  viewer?.mark({ selected: ids });
  viewer?.fit();
}

function showFinding(index) {
  const { code, message, parts: ids } = findings[index];
  byId("find").value = "";
  list(`${code}: ${counted(ids).toLowerCase()}`, ids);
  light(ids, message);
  byId("player").scrollIntoView();
}

// A whole item number or part number finds only its own parts.
function search(text) {
  const wanted = folded(text.trim()).replace(/^\[(.*)\]$/, "$1");
  if (!wanted) return closeList();
  const exact = parts.filter(part => [part.item, part.number, part.id].some(name => folded(name) === wanted));
  const words = wanted.split(/\s+/), holding = parts.filter((_, i) => words.every(word => searched[i].includes(word)));
  const ids = (exact.length ? exact : holding).map(part => part.id);
  list(`${counted(ids)} found`, ids);
  light(ids, `${counted(ids)} found for “${text.trim()}”.`);
}

function showClicked(hit) {
  if (!hit) return;
  list("The part that you clicked", [hit.id]);
  viewer.mark({ selected: [hit.id] });
}

function closeList() {
  byId("found").hidden = true;
  byId("find").value = "";
  go(current);
}

byId("find").oninput = event => search(event.target.value);
byId("close").onclick = closeList;
document.addEventListener("keydown", event => event.key === "Escape" && !byId("found").hidden && closeList());
byId("review").onclick = event => {
  const finding = event.target.closest("[data-finding]");
  const reading = event.target.closest("details") || (!event.target.closest("button") && String(getSelection()));
  if (finding && !reading) showFinding(Number(finding.dataset.finding));
};
opening.then(() => viewer && (viewer.onpick = showClicked));
