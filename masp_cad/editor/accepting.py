"""Write into line.toml which findings are accepted."""

from collections.abc import Callable

from masp_cad.importers.settings.fields import to_groups
from masp_cad.run.acceptance import Acceptances

from . import changes
from .errors import Refused
from .findings import cases_by_key
from .line_document import Entry, LineDocument, names_in
from .planner import Planned


class Accepting:
    def __init__(self, planned: Planned, document: LineDocument) -> None:
        self._planned, self._document = planned, document

    def drop_lapsed(self) -> None:
        """The marks are about to be those of the parts as they are now."""
        located = self._planned.matched.marks
        lapsed = {label for label, id_ in located.ids.items() if not id_ or id_ in located.changed}
        self._revise_cases(
            lambda _, case: [
                name for name in case if name.casefold().partition(".")[0] not in lapsed
            ]
        )

    def _revise_cases(self, revised: Callable[[Entry, list[str]], list[str]]) -> None:
        for number, entry in reversed(list(enumerate(self._document.entries("accept")))):
            old = [names_in(case) for case in to_groups(entry["cases"])]
            if not (new := [kept for case in old if (kept := revised(entry, case))]):
                self._document.remove("accept", [number])
            elif new != old:
                self._document.update("accept", number, {"cases": new})

    def accept(self, change: changes.Accept) -> str:
        planned = self._planned
        cases = cases_by_key(planned).get(change.finding)
        if not cases:
            raise Refused("The plan no longer has that finding.")
        first, acceptances = cases[0], Acceptances(planned.cases, planned.matched)
        if change.on and not first.accepted:
            said = [list(names) for names in dict.fromkeys(map(acceptances.case, cases))]
            severity = "note" if first.severity == "note" else None
            self._document.add("accept", {"code": first.code, "severity": severity, "cases": said})
        elif not change.on:
            own = [set(acceptances.case(case)) for case in cases]

            def left(entry: Entry, case: list[str]) -> list[str]:
                same = entry["code"] == first.code
                same &= str(entry.get("severity", "warning")).casefold() == first.severity
                return [] if same and any(each <= set(case) for each in own) else case

            self._revise_cases(left)
        return f"{'Accept' if change.on else 'Reopen'} the finding {first.code}"
