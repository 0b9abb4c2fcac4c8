"""SolidWorks PDM XML: documents nested in the references of their assembly's configuration."""

from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding, listed

from ..text import parse_number
from .document import Element, children, place_of, value
from .structure import MAX_DEPTH, Export, Item, Use, too_deep


def read_solidworks(root: Element, file: str) -> Export:
    reader = _Reader(file)
    roots = [
        reader.use(document, ()).item
        for transaction in root.iter("{*}transaction")
        for document in children(transaction, "document")
    ]
    if not roots:
        raise InputError("this SolidWorks PDM export holds no document", file)
    findings = []
    if reader.chosen:
        message = f"Of several configurations, these were read: {listed(reader.chosen)}."
        findings.append(Finding("bom-configuration", (), message, "note"))
    if reader.counts:
        message = f"The quantity was taken, not the Reference Count, for {listed(reader.counts)}."
        findings.append(Finding("bom-quantity", (), message))
    return Export("SolidWorks PDM XML", roots, reader.files, tuple(findings))


class _Reader:
    def __init__(self, file: str) -> None:
        self.file = file
        self.files: list[str] = []
        self.chosen: dict[str, None] = {}
        self.counts: dict[str, None] = {}

    def use(self, document: Element, above: tuple[tuple[str, str], ...]) -> Use:
        """`above` has the vault id and configuration of each assembly that holds the document."""
        if len(above) > MAX_DEPTH:
            raise too_deep(self.file, place_of(document))
        configuration = self._configuration(document)
        holders = [document] if configuration is None else [document, configuration]
        identity = value(document, "pdmweid"), value(configuration, "name")
        if identity[0].strip("0") and identity in above:
            raise InputError("this assembly contains itself", self.file, place_of(document))
        variables = {
            value(attribute, "name"): value(attribute, "value")
            for holder in holders
            for attribute in children(holder, "attribute")
            if value(attribute, "value")
        }
        self.files += [value(document, "id", "name"), *variables.values()]
        item = Item(place_of(document), configuration=identity[1], variables=variables)
        key = value(document, "idattribute")
        # The id is whichever variable the site chose to know its documents by.
        if key.casefold().replace(" ", "") in ("filename", "name", "description"):
            variables.setdefault(key, value(document, "id"))
        else:
            item.number = value(document, "id") or variables.get(key, "")
        if value(document, "name"):
            variables.setdefault("File name", value(document, "name"))
        for holder in holders:
            for child in children(holder, "references", "document"):
                item.uses.append(self.use(child, (*above, identity)))
        quantity = value(configuration, "quantity") or value(document, "quantity")
        count = variables.get("Reference Count", "")
        ours, theirs = parse_number(quantity), parse_number(count)
        if above and ours is not None and theirs is not None and abs(ours - theirs) > 1e-3:
            self.counts[f"{value(document, 'id')!r} ({ours:g}, not {theirs:g})"] = None
        return Use(item, quantity or count)

    def _configuration(self, document: Element) -> Element | None:
        """The one with references, if any has them; among equals, the one that names the id."""
        found = list(children(document, "configuration"))
        if len(found) < 2:
            return found[0] if found else None
        best = max(
            found,
            key=lambda entry: (
                any(True for _ in children(entry, "references", "document")),
                value(entry, "name") == value(document, "idcfgname"),
                value(entry, "name") != "@",
            ),
        )
        if sum(value(entry, "name") != "@" for entry in found) > 1:
            self.chosen[f"{value(best, 'name')!r} of {value(document, 'id')!r}"] = None
        return best
