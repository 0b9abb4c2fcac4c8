"""Recognise an assembly without planning it."""

from masp_cad.importers.bom import read_bom
from masp_cad.importers.geometry import measure
from masp_cad.importers.recognition import recognise
from masp_cad.model.bitsets import members
from masp_cad.model.line import Line
from masp_cad.run.geometry_cache import GeometryCache
from masp_cad.run.matching import match_parts
from tests.assemblies import assembled

ASKEW = ((1, 2, 3), 37)


class Seen:
    """Parts are given by their keys in `shapes`. Single letters and digits hint at nothing."""

    def __init__(self, shapes, turn=None, bom=None, **settings):
        cad, line = assembled(shapes, turn), Line(**settings)
        cache = GeometryCache(cad, line.clearance, None)
        matched = match_parts(cad, bom, line, cache)
        declared = matched.requirements.declarations()
        self.result = recognise(measure(matched.assembly, cache.bvh, declared.units), declared)
        name = {part.id: part.name for part in matched.assembly.parts}
        items = self.result.product.items
        self.item = {name[part]: item for item in items for part in item.parts}
        self.kinds = {key: item.kind for key, item in self.item.items()}
        self.units = [{name[part] for part in item.parts} for item in items if item.parts[1:]]
        self.weldments = [{items[i].name for i in members(w.items)} for w in self.result.weldments]

    def found(self, code):
        return [finding for finding in self.result.findings if finding.code == code]


def bom_of(folder, text):
    (path := folder / "bom.csv").write_text(text, encoding="utf-8")
    return read_bom(path, Line().bom)
