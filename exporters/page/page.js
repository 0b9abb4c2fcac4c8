// Keeps the card, the lists, the charts and the 3D view on one step.

const byId = id => document.getElementById(id);
const { steps, parts, findings, up, model } = JSON.parse(byId("data").textContent);
const marked = [...document.querySelectorAll("#steps [data-step], svg [data-step]")];
const arcs = [...document.querySelectorAll(".arc")];
let current = 0, viewer = null, player = null;

const element = (tag, text, className = "") => Object.assign(document.createElement(tag), { textContent: text, className });
const paragraph = (text, className) => element("p", text, className);

function phrase(runs, className = "") {
  const line = paragraph("", className);
  line.append(...runs.map(([run, isItem]) => (isItem ? element("b", run, "balloon") : run)));
  return line;
}

function go(index) {
  current = Math.max(0, Math.min(steps.length - 1, index));
  const step = steps[current];
  byId("slider").value = current;
  byId("card").replaceChildren(
    paragraph([`Station ${step.station}`, `Step ${step.id}`, ...step.facts].join(" · "), "facts"),
    ...step.texts.map(runs => phrase(runs, "first")),
    ...step.lines.map(runs => phrase(runs)),
    ...step.cautions.map(runs => phrase(runs, "caution")),
  );
  for (const each of marked) {
    const { row, step: index } = each.dataset;
    const here = row ? row === `${step.row} ${step.station}` : Number(index) === current;
    if (here) each.setAttribute("aria-current", "step");
    else each.removeAttribute("aria-current");
  }
  const list = byId("steps"), row = list.querySelector("[aria-current]");
  const top = row.offsetTop - list.scrollTop;
  if (top < 36 || top + row.offsetHeight > list.clientHeight) list.scrollTop = row.offsetTop - list.clientHeight / 3;
  showRules();
  const placed = steps.slice(0, current).filter(each => each.workpiece === step.workpiece).flatMap(each => each.parts);
  const { parts: moving, direction, up, front } = step;
  viewer?.mark({});
  viewer?.show({ placed, moving, direction, up, front, follow: byId("follow").checked });
}

function showRules() {
  const named = index => `${steps[index].id} ${steps[index].name}`, lines = [];
  for (const arc of arcs) {
    const before = Number(arc.dataset.before), after = Number(arc.dataset.after);
    if (arc.classList.toggle("lit", before === current || after === current)) {
      const rule = after === current ? `After ${named(before)}` : `Before ${named(after)}`;
      lines.push(paragraph(arc.textContent ? `${rule}: ${arc.textContent}` : rule));
    }
  }
  const heading = paragraph(`Step ${named(current)}${lines.length ? "" : " has no rules"}`, "facts");
  byId("reasons").replaceChildren(heading, ...lines);
}

function play(on) {
  clearInterval(player);
  player = on ? setInterval(() => (current < steps.length - 1 ? go(current + 1) : play(false)), 1800) : null;
  byId("play").setAttribute("aria-pressed", on);
  byId("play").textContent = on ? "Pause" : "Play";
  if (on) go(current < steps.length - 1 ? current : 0);
}

byId("previous").onclick = () => go(current - 1);
byId("next").onclick = () => go(current + 1);
byId("play").onclick = () => play(!player);
byId("slider").oninput = event => go(Number(event.target.value));
document.addEventListener("click", event => {
  const target = event.target.closest("[data-step]");
  if (!target) return;
  go(Number(target.dataset.step));
  if ("show" in target.dataset) byId("player").scrollIntoView();
});

const KEYS = new Map(Object.entries({
  ArrowLeft: () => go(current - 1),
  ArrowRight: () => go(current + 1),
  a: () => viewer?.orbit(-0.2, 0),
  d: () => viewer?.orbit(0.2, 0),
  w: () => viewer?.orbit(0, 0.2),
  s: () => viewer?.orbit(0, -0.2),
  "+": () => viewer?.orbit(0, 0, 1.25),
  "-": () => viewer?.orbit(0, 0, 0.8),
}));
document.addEventListener("keydown", event => {
  const scrolls = event.key.startsWith("Arrow") && event.target.matches(".scroll"), types = event.target.matches("#find");
  if (event.ctrlKey || event.metaKey || event.altKey || scrolls || types || !KEYS.has(event.key)) return;
  event.preventDefault();
  KEYS.get(event.key)();
});

async function openView() {
  viewer = await Viewer.open(byId("view"), model);
  if (!viewer) return byId("view").replaceWith(paragraph("This browser cannot show the 3D view.", "caution"));
  byId("through").onchange = event => viewer.seeThrough(event.target.checked);
  go(current);
  byId("view").dataset.ready = "";
}

go(0);
const opening = model ? openView() : Promise.resolve();
