"""Find what the user means by a name, a part number or a pattern."""

from collections.abc import Iterable, Mapping

from rapidfuzz import process

from masp_cad.model.assembly import Assembly
from masp_cad.model.bom import BomLine
from masp_cad.model.errors import InputError

from ..bom import clean_name, full_name, sizes_differ, without_occurrence
from ..text import wildcard

UNDRAWN = "@step:"


class Selector:
    """Looks up ids by any of their names. A CAD sub-assembly stands for all its parts."""

    def __init__(
        self, file: str, lenient: bool = False, marks: Mapping[str, str | None] | None = None
    ) -> None:
        """marks: the id that each stands for, or None where its part is gone."""
        self._marks = marks or {}
        self._labels = {id_: label for label, id_ in self._marks.items() if id_}
        self._undrawn: dict[str, str] = {}
        self._present: set[str] = set()
        self.lost: dict[str, None] = {}  # the marks that were asked for in vain
        self.asked: set[str] = set()  # the marks and ids that were looked up
        self._file = file
        self._lenient = lenient
        self.unmatched: dict[str, None] = {}
        self._ids: dict[str, dict[str, None]] = {}
        self._doubtful: dict[str, dict[str, None]] = {}  # names that count where no other does
        self._spelt: dict[str, str] = {}
        self._inside: dict[str, list[str]] = {}
        self.hidden: set[str] = set()  # parts that may be named, but are not planned

    def add(self, id_: str, *names: str) -> None:
        self._present.add(id_)
        for name in filter(None, (id_, *names)):
            for form in (name, clean_name(name)):
                self._ids.setdefault(_key(form), {})[id_] = None
                self._spelt.setdefault(_key(form), form)
            self._doubtful.setdefault(_key(without_occurrence(name)), {})[id_] = None

    def add_assembly(self, assembly: Assembly, rows: dict[str, BomLine]) -> None:
        for part in assembly.parts:
            self.add(part.id, part.name, part.product_id)
            instance = part.instance_name
            if instance not in ("", part.name):
                forms = instance, without_occurrence(instance)
                if not sizes_differ(forms[1], clean_name(part.name)):
                    self.add(part.id, *forms)
                for form in forms:
                    self._doubtful.setdefault(_key(form), {})[part.id] = None
            for group in part.groups:
                self._inside.setdefault(group, []).append(part.id)
        for each in assembly.groups:
            self.add(each.id, each.name, each.product_id)
            self._inside.setdefault(each.id, [])
        for id_, row in rows.items():
            self.add(id_, row.name, row.part_number, full_name(row))

    def add_undrawn(self, id_: str, name: str) -> None:
        """Give a mark to an operation, or to a BOM row without geometry."""
        self._undrawn[_key(UNDRAWN + name)], self._labels[id_] = id_, UNDRAWN + name

    def is_mark(self, selector: str) -> bool:
        key = _key(selector)
        return key.startswith("@") and (key in self._marks or key not in self._ids)

    def marked(self, selector: str) -> str | None:
        """The id that a mark stands for. `@hinge-1.2` is the second body of `@hinge-1`."""
        key = _key(selector)
        label, dot, body = key.partition(".")
        id_ = self._marks.get(label)
        self.asked.add(label)
        return self._undrawn.get(key) or (id_ and id_ + dot + body)

    def mark_of(self, id_: str) -> str:
        """Or else the id itself, for a group that is not in the CAD."""
        whole, dot, body = id_.partition(".")
        return self._labels[whole] + dot + body if whole in self._labels else id_

    def known(self, selector: str) -> list[str]:
        """The ids of the parts, sub-assemblies and other things that have this name."""
        if self.is_mark(selector):
            id_ = self.marked(selector)
            return [id_] if id_ and id_ in self._present else []
        key = _key(selector)
        self.asked.add(key)
        found = dict(self._ids.get(key) or self._doubtful.get(key, {}))
        if not found and "*" in key:
            pattern = wildcard(key)
            for name, ids in self._ids.items():
                if pattern.fullmatch(name):
                    found |= ids
        return list(found)

    def find(self, selector: str, place: str, file: str | None = None) -> list[str]:
        """As `known`, but a name that nothing has is an error, unless lenient or a mark."""
        if found := self.known(selector):
            return found
        if self.is_mark(selector):
            self.lost[selector] = None
            return []
        if self._lenient:
            self.unmatched[selector] = None
            return []
        near = process.extract(_key(selector), list(self._ids), limit=3, score_cutoff=60)
        hint = " or ".join(repr(self._spelt[name]) for name, _, _ in near)
        cause = f"nothing is called {selector!r}" + (f"; did you mean {hint}?" if hint else "")
        raise InputError(cause, file or self._file, place)

    def inside(self, id_: str) -> list[str]:
        """A sub-assembly's parts, or else the thing itself; nothing that is hidden."""
        return [leaf for leaf in self._inside.get(id_, [id_]) if leaf not in self.hidden]

    def leaves(self, selectors: Iterable[str], place: str, file: str | None = None) -> list[str]:
        ids = (id_ for selector in selectors for id_ in self.find(selector, place, file))
        return list(dict.fromkeys(leaf for id_ in ids for leaf in self.inside(id_)))


def _key(name: str) -> str:
    return " ".join(name.casefold().split())
