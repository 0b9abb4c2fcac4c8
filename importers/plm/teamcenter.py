"""Teamcenter PLM XML: a flat list of records that refer to each other by id.

The structure is a ProductView's occurrences, or else an InstanceGraph. References are followed
only to items, so the records of people, sites and workflows are never read.
"""

from collections import defaultdict
from collections.abc import Sequence

from masp_cad.model.errors import InputError

from .document import Element, children, place_of, tag, value
from .structure import MAX_DEPTH, Export, Item, Use, too_deep

_PEOPLE = ("Person", "User", "Organisation", "OrganisationMember", "Role", "Site")


def read_teamcenter(root: Element, file: str) -> Export:
    records = _Records(root, file)
    roots = _from_occurrences(records, root) or _from_instances(records, root)
    if not roots:
        cause = "this PLM XML has no product structure; export the assembly with its BOM lines"
        raise InputError(cause, file)
    files = [value(entry, "locationRef") for entry in root.iter("{*}ExternalFile")]
    files += [value(entry, "location") for entry in root.iter("{*}Representation")]
    return Export("Teamcenter PLM XML", roots, files)


class _Records:
    def __init__(self, root: Element, file: str) -> None:
        self.file = file
        self.by_id: dict[str, Element] = {}
        self.repeated: set[str] = set()
        for element in root.iter("*"):
            if (key := element.get("id")) and self.by_id.setdefault(key, element) is not element:
                self.repeated.add(key)

    def error(self, cause: str, element: Element) -> InputError:
        return InputError(cause, self.file, place_of(element))

    def follow(self, element: Element, attribute: str, *kinds: str) -> list[Element]:
        """The records that an attribute lists. Their element names must end in one of `kinds`."""
        found = []
        for reference in element.get(attribute, "").split():
            key = reference.removeprefix("#")
            target, fault = self.by_id.get(key), ""
            if target is None:
                fault = "is not in this file; export the whole structure as one file"
            elif key in self.repeated:
                fault = "is the id of several records"
            elif tag(target) in _PEOPLE or (kinds and not tag(target).endswith(kinds)):
                fault = f"is a {tag(target)} record and cannot stand there"
            if target is None or fault:
                raise self.error(f"{attribute} names {reference[:80]!r}, which {fault}", element)
            found.append(target)
        return found

    def last(self, element: Element | None, attribute: str, *kinds: str) -> Element | None:
        found = [] if element is None else self.follow(element, attribute, *kinds)
        return found[-1] if found else None

    def item(self, holder: Element, target: Element | None) -> Item:
        """What an occurrence or instance stands for: `target` is a revision or a view of one."""
        linked = self.last(target, "revisionRef")
        revision = target if linked is None else linked
        master = self.last(revision, "masterRef")
        master = revision if master is None else master
        described = [entry for entry in (master, revision, holder) if entry is not None]
        texts = [entry.findtext("{*}Description") or "" for entry in described[:-1]]
        unit = self.by_id.get(value(master, "unitRef").removeprefix("#"))
        return Item(
            place_of(holder),
            number=value(master, "productId", "catalogueId"),
            name=value(revision, "name") or value(master, "name") or value(holder, "name"),
            description=" ".join(next(filter(str.strip, reversed(texts)), "").split()),
            revision=value(revision, "revision"),
            unit=value(unit, "name") if unit is not None and tag(unit) == "Unit" else "",
            variables={key: text for entry in described for key, text in _variables(entry).items()},
        )


def _variables(element: Element) -> dict[str, str]:
    entries = children(element, "UserData", "UserValue")
    return {value(entry, "title"): text for entry in entries if (text := value(entry, "value"))}


def _quantity(*holders: Element | None) -> str:
    for holder in holders:
        if holder is not None:
            written = {title.casefold(): text for title, text in _variables(holder).items()}
            if text := written.get("quantity") or written.get("bl_quantity"):
                return text
            if text := value(holder, "quantity"):
                return text
    return ""


def _from_occurrences(records: _Records, root: Element) -> list[Item]:
    occurrences = list(root.iter("{*}Occurrence"))
    below: dict[Element, list[Element]] = defaultdict(list)
    parents: dict[Element, Element] = {}
    links = [
        (parent, child)
        for parent in occurrences
        for child in (
            *records.follow(parent, "occurrenceRefs", "Occurrence"),
            *children(parent, "Occurrence"),
        )
    ]
    for child in occurrences:
        links += [(parent, child) for parent in records.follow(child, "parentRef", "Occurrence")]
    for parent, child in dict.fromkeys(links):
        below[parent].append(child)
        parents[child] = parent
    built: dict[Element, Use] = {}

    def use(occurrence: Element, above: Sequence[Element]) -> Use:
        _check_path(records, occurrence, above)
        if occurrence not in built:
            target = records.last(occurrence, "instancedRef")
            instance = None
            if target is None or value(occurrence, "instanceRefs").lstrip("#") in records.by_id:
                instance = records.last(occurrence, "instanceRefs", "Instance")
            if target is None:
                target = records.last(instance, "partRef")
            item = records.item(occurrence, target)
            item.uses = [use(child, (*above, occurrence)) for child in below[occurrence]]
            built[occurrence] = Use(item, _quantity(occurrence, instance))
        return built[occurrence]

    named = [
        top
        for view in root.iter("{*}ProductView")
        for top in records.follow(view, "rootRefs", "Occurrence")
        or records.follow(view, "primaryOccurrenceRef", "Occurrence")
    ]
    tops = list(dict.fromkeys(named)) or [entry for entry in occurrences if entry not in parents]
    roots = [use(top, ()).item for top in tops]
    if strays := [entry for entry in occurrences if entry not in built]:
        for stray in strays:
            use(stray, ())  # a loop is the better explanation
        top = next((stray for stray in strays if stray not in parents), strays[0])
        raise records.error("this occurrence is not linked to the root; export it again", top)
    return roots


def _from_instances(records: _Records, root: Element) -> list[Item]:
    built: dict[Element, Item] = {}

    def item(entry: Element, above: Sequence[Element]) -> Item:
        view = records.last(entry, "partRef") if tag(entry).endswith("Instance") else entry
        if view is None:
            raise records.error("this instance has no partRef", entry)
        _check_path(records, view, above)
        if view not in built:
            found = records.item(view, view)
            for instance in records.follow(view, "instanceRefs", "Instance"):
                found.uses.append(Use(item(instance, (*above, view)), _quantity(instance)))
            built[view] = found
        return built[view]

    roots = []
    for graph in root.iter("{*}InstanceGraph"):
        tops = records.follow(graph, "rootRefs") or records.follow(graph, "rootInstanceRef")
        tops = tops or [entry for entry in graph if entry.get("instanceRefs")]
        roots += [item(top, ()) for top in tops]
    return roots


def _check_path(records: _Records, element: Element, above: Sequence[Element]) -> None:
    if element in above:
        raise records.error("this assembly contains itself", element)
    if len(above) > MAX_DEPTH:
        raise too_deep(records.file, place_of(element))
