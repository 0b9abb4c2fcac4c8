// The findings, as a list to work through. When one is settled, the next opens.

import { button, byId, element } from "./dom.js";
import { selectParts } from "./selection.js";
import { emit, job, on } from "./store.js";
import { showTab } from "./tabs.js";
import { change } from "./work.js";

const FIRST_FIXES = 4;
let current = null, acceptedOpen = false, allFixes = false;

const pending = () => job.state.findings.filter(finding => !finding.accepted);

function open(finding) {
  [current, allFixes] = [finding?.key ?? null, false];
  draw();
  byId("findings").querySelector(".current")?.scrollIntoView({ block: "nearest" });
  selectParts(finding?.parts ?? [], "findings");
}

// While the pointer is on a fix, the view shows the parts that it is about.
function fixButton(finding, { label, change: made }) {
  const [onpointerenter, onpointerleave] = [made.parts, null].map(ids => () => emit("preview", ids));
  return button(label, () => settle(finding, made), { className: "fix", onpointerenter, onpointerleave });
}

async function settle(finding, made) {
  const row = pending().indexOf(finding);
  if (!(await change(made)) || pending().some(each => each.key === finding.key)) return;
  open(pending()[Math.min(row, pending().length - 1)]);
}

function card(finding) {
  const [heading, ...cases] = finding.message.split("\n"), isOpen = finding.key === current;
  const title = button(element("span", {}, heading), () => open(isOpen ? null : finding), { className: "title", "aria-expanded": isOpen });
  const made = element(`li.finding.${finding.severity}`, { "data-code": finding.code }, title);
  if (!isOpen) return made;
  const accept = { type: "accept", finding: finding.key, on: !finding.accepted };
  const pairs = finding.bom_lines.some(row => job.state.unmatched_rows.some(each => each.row === row))
    || (finding.code === "cad-missing-in-bom" && job.state.unmatched_rows.length > 0);
  made.classList.add("current");
  made.append(
    element("ul.cases", {}, cases.map(line => element("li", {}, line.replace(/^- /, "")))),
    element(
      "div.buttons", {},
      button(finding.accepted ? "Reopen" : "Accept", () => settle(finding, accept), { className: "primary" }),
      finding.fixes.slice(0, allFixes ? undefined : FIRST_FIXES).map(fix => fixButton(finding, fix)),
      !allFixes && finding.fixes.length > FIRST_FIXES && button("More…", () => ((allFixes = true), draw()), { className: "link" }),
      pairs && button("Pair rows and parts", () => showTab("pairing")),
    ),
  );
  return made;
}

function draw() {
  emit("preview", null);
  const left = pending(), accepted = job.state.findings.filter(finding => finding.accepted);
  const [warnings, notes] = [true, false].map(warns => left.filter(finding => (finding.severity === "warning") === warns));
  const section = (heading, findings) => (findings.length ? [element("h3", {}, heading), element("ul", {}, findings.map(card))] : []);
  const ontoggle = event => (acceptedOpen = event.target.open);
  byId("findings").replaceChildren(
    left.length ? "" : element("p.empty", {}, "Nothing is left to review."),
    ...section("Warnings", warnings),
    ...section("Assumptions", notes),
    accepted.length
      ? element("details", { open: acceptedOpen, ontoggle }, element("summary", {}, `${accepted.length} accepted`), element("ul", {}, accepted.map(card)))
      : "",
  );
  byId("findings-count").textContent = left.length || "";
  byId("findings-count").classList.toggle("caution", warnings.length > 0);
}

on("state", draw);
