"""The costly answers about one assembly, kept on disk, and in memory for a later run."""

from collections.abc import Callable
from functools import cached_property

from masp_cad.importers.geometry import Answers, Bvh, build_bvh, disjoint_parts
from masp_cad.importers.precedence import Structure
from masp_cad.importers.recognition import Declarations
from masp_cad.model.assembly import Assembly

from .answer_store import keep_answers, recall_answers
from .cache import ANALYSING, cached_record, content_key
from .shape_store import ShapeStore

MOST_RECALLED = 16  # structures


class GeometryCache:
    def __init__(
        self, cad: Assembly, clearance: float, key: str | None, lasting: bool = False
    ) -> None:
        """key: of the assembly's content; None to keep nothing on disk.

        lasting: it is to serve many runs, so only the first spends time on saving its sweeps.
        """
        self._lasting, self._saved = lasting, False
        self._structures: dict[str, Structure] = {}
        self._bodies, self._clearance, self._key = cad.bodies, clearance, key

    @cached_property
    def bvh(self) -> Bvh:
        return build_bvh(self._bodies, self._clearance)

    @cached_property
    def answers(self) -> Answers:
        """The contacts and sweeps so far, and those of the most similar product on disk."""
        answers = Answers(self._bodies, self._clearance)
        if self._key is not None:
            recall_answers(answers)
        return answers

    def disjoint(self, cad: Assembly, ids: list[str]) -> list[str]:
        def make() -> list[str]:
            asked = set(ids)
            parts = [part for part in cad.parts if part.id in asked]
            return disjoint_parts(self.bvh, parts, self.answers)

        if not ids or self._key is None:
            return make() if ids else []
        return cached_record(
            content_key(ANALYSING, self._key, ascii((ids, self._clearance))), make, list[str]
        )

    def structure(
        self, cad: Assembly, declared: Declarations, make: Callable[[], Structure]
    ) -> Structure:
        def make_and_save() -> Structure:
            structure = make()
            if self.answers.unsaved and not (self._lasting and self._saved):
                keep_answers(self.answers)
                self._saved = True
            return structure

        if self._key is None:
            return make()
        shapes = None if self._structures else ShapeStore(cad)
        # Settings may split, drop or regroup what the file holds, so its key is not enough.
        parts = [(part.id, part.name, part.bodies, part.groups) for part in cad.parts]
        key = content_key(ANALYSING, self._key, ascii((parts, cad.groups, declared)))
        found = self._structures.pop(key, None) or cached_record(key, make_and_save, Structure)
        if shapes:
            shapes.keep()
        self._structures = dict([*self._structures.items(), (key, found)][-MOST_RECALLED:])
        return found
