"""Settings that name something real, but to which they cannot apply."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import NamedTuple

from masp_cad.model.findings import Finding, Severity, listed
from masp_cad.model.line import BomSettings, Line, PartSettings

from .requirements import Requirements

UNUSED = "setting-unused"
# Of [[part]]: these say how a drawn part lies or moves.
GEOMETRIC = ("direction", "through", "kind", "up", "base", "mass")


class _Mention(NamedTuple):
    key: str
    selector: str
    needs_geometry: bool


def inapplicable(requirements: Requirements, has_bom: bool) -> Iterator[Finding]:
    """A selector counts as used if it applies to any of the things that it picks."""
    line, select = requirements.line, requirements.select
    drawn = {part.id for part in requirements.assembly.parts}
    drawn |= {group.id for group in requirements.assembly.groups}
    keys: defaultdict[tuple[str, str, Severity], dict[str, None]] = defaultdict(dict)
    for key, selector, needs_geometry in dict.fromkeys(_mentions(line)):
        ids = select.known(selector)  # where there are none, another finding says so
        planned = [leaf for id_ in ids for leaf in select.inside(id_)]
        if ids and requirements.used_up.issuperset(ids):
            keys[selector, "is a material of another step", "warning"][key] = None
        elif ids and not planned:
            keys[selector, "is left out", "note"][key] = None
        elif ids and needs_geometry and drawn.isdisjoint(planned):
            keys[selector, "has no geometry", "warning"][key] = None
    for (selector, cause, severity), unused in keys.items():
        names = listed((f"`{key}`" for key in unused), len(unused))
        yield Finding(UNUSED, (), f"Not used for {selector!r}, which {cause}: {names}.", severity)
    if not has_bom and line.bom != BomSettings():
        yield Finding(UNUSED, (), "Not used, as no BOM is given: `[bom]` and `[aliases]`.", "note")


def _mentions(line: Line) -> Iterator[_Mention]:
    def each(key: str, selectors: Iterable[str], needs_geometry: bool = True) -> list[_Mention]:
        return [_Mention(key, selector, needs_geometry) for selector in selectors]

    yield from each("keep", line.keep, False)
    yield from each("base", filter(None, [line.base]))
    for key in ("units", "split", "flexible", "in_place"):
        yield from each(key, getattr(line, key))
    for key in ("bought", "welded", "aside", "together", "apart"):
        for selectors in getattr(line, key):
            yield from each(key, selectors, key not in ("together", "apart"))
    for key, rules in (("[[rule]]", line.rules), ("[[drop_rule]]", line.dropped_rules)):
        for rule in rules:
            yield from each(key, (rule.before, rule.after), False)
    for operation in line.operations:
        yield from each("[[operation]]", (*operation.after, *operation.before), False)
    for entry in line.parts:
        yield from each("through", entry.through)
        for field in fields(PartSettings):
            if field.name not in ("match", "row") and getattr(entry, field.name) != field.default:
                yield _Mention(field.name, entry.match, field.name in GEOMETRIC)
