"""Findings that the user has accepted. Each stays so while its parts are unchanged."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from masp_cad.model.findings import Finding
from masp_cad.model.plan import Plan

from .matching import Matched


class Acceptances:
    """A case is one finding as it was raised, before those of one cause are grouped."""

    def __init__(self, plan: Plan, matched: Matched) -> None:
        self._select, self._changed = matched.requirements.select, matched.marks.changed
        self._parts = {part.id: part for part in plan.parts}
        self._cases: dict[tuple[str, str], list[set[str]]] = {}
        for entry in matched.requirements.line.accepted:
            self._cases.setdefault((entry.code, entry.severity), []).extend(map(set, entry.cases))

    def case(self, finding: Finding) -> tuple[str, ...]:
        """As line.toml has it: its parts, or a hash of its words if it has none."""
        if not finding.parts:
            return (f"text {hashlib.sha256(ascii(finding.message).encode()).hexdigest()[:12]}",)
        return tuple(dict.fromkeys(map(self._name, finding.parts)))

    def applied(self, findings: Sequence[Finding]) -> tuple[Finding, ...]:
        return tuple(replace(f, accepted=True) if self._covers(f) else f for f in findings)

    def _covers(self, finding: Finding) -> bool:
        cases = self._cases.get((finding.code, finding.severity))
        if not cases or any(map(self._is_changed, finding.parts)):
            return False
        return any(map(set(self.case(finding)).issubset, cases))

    def _name(self, id_: str) -> str:
        part = self._parts.get(id_)
        if part and part.bbox is None:
            return f"item {id_} {part.quantity}".strip()
        return self._select.mark_of(id_)

    def _is_changed(self, id_: str) -> bool:
        part = self._parts.get(id_)
        return id_ in self._changed or bool(part and part.cad_id in self._changed)
