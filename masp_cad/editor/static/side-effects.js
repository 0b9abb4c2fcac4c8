// Says what a change did beyond what was asked, which is easily missed in a long plan.

import { dismiss, notify } from "./notices.js";
import { job, on } from "./store.js";

let earlier = null;

on("state", state => {
  const base = job.steps.find(step => step.workpiece === "main" && step.direction);
  const warnings = state.findings.filter(finding => finding.severity === "warning");
  const lines = [];
  if (earlier && base) {
    if (!base.parts.some(id => earlier.base.includes(id))) lines.push(`The work now starts on ${base.name}.`);
    if (String(state.up) !== earlier.up) lines.push("The product now starts another way up.");
    const fresh = warnings.filter(finding => !finding.accepted && !earlier.codes.has(finding.code));
    lines.push(...fresh.map(finding => `New to review: ${finding.message.split("\n")[0]}`));
  }
  earlier = base && { base: base.parts, up: String(state.up), codes: new Set(warnings.map(finding => finding.code)) };
  if (lines.length) notify("warning", "As a result", lines.join("\n"));
  else dismiss("warning");
});
