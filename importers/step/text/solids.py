"""Take the solids out of a STEP file, each as a small file that depends on nothing else.

What remains is the product tree with a ball in place of each solid, and OCCT reads that quickly.
A solid stays where it is if anything but its colours is tied to its faces.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from .graph import EntityGraph, Rows

_SOLIDS = rb"MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP"
_FACES = rb"ADVANCED_FACE|FACE_SURFACE"
_SHELLS = rb"CLOSED_SHELL|ORIENTED_CLOSED_SHELL"
_EDGES = rb"EDGE_CURVE|ORIENTED_EDGE|VERTEX_POINT"
_REPRESENTATIONS = rb"(?:ADVANCED_BREP_|FACETED_BREP_|MANIFOLD_SURFACE_|)SHAPE_REPRESENTATION"
_STYLE_LISTS = rb"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION|DRAUGHTING_MODEL"
_SKETCHES = rb"(?:GEOMETRICALLY_BOUNDED_(?:WIREFRAME|SURFACE)_|)SHAPE_REPRESENTATION"
_CURVE_SETS_KEPT = 4  # of one representation; more than one, since a damaged set gives no curve
_TAG = re.compile(rb"#=\w+\('(B\d+)',")
_LIST = re.compile(rb"#=(\w+)\('[^']*',\((?:#,)*#\),#\);")
_CONTEXT_NAMES = re.compile(rb"(?<=REPRESENTATION_CONTEXT\()'[^']*','[^']*'")

_PRODUCT = b"""ISO-10303-21;
HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;
DATA;
#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');#3=PRODUCT('P','P','',(#2));
#4=PRODUCT_DEFINITION_FORMATION('','',#3);#5=PRODUCT_DEFINITION_CONTEXT('',#1,'design');
#6=PRODUCT_DEFINITION('','',#4,#5);#7=PRODUCT_DEFINITION_SHAPE('','',#6);
#8=SHAPE_DEFINITION_REPRESENTATION(#7,#9);
"""
_REPRESENTATION = 9  # its number above; the solid's entities follow it
_BALL = """
#{0}=CLOSED_SHELL('',(#{1}));#{1}=ADVANCED_FACE('',(#{2}),#{5},.T.);#{2}=FACE_BOUND('',#{3},.T.);
#{3}=VERTEX_LOOP('',#{4});#{4}=VERTEX_POINT('',#{8});#{5}=SPHERICAL_SURFACE('',#{6},1.);
#{6}=AXIS2_PLACEMENT_3D('',#{7},$,$);#{7}=CARTESIAN_POINT('',(0.,0.,0.));
#{8}=CARTESIAN_POINT('',(0.,0.,-1.));
"""
_BALL_ENTITIES = 9


class SolidFile(NamedTuple):
    """One solid with its units, tolerance and faces' colours, free of names and old numbers."""

    pattern: bytes  # with a bare `#` for each of the numbers
    numbers: Rows

    def digest(self) -> bytes:
        return hashlib.sha256(self.pattern + self.numbers.tobytes()).digest()

    def text(self) -> bytes:
        lines = self.pattern.replace(b"#", b"#%d").replace(b";", b";\n")
        return _PRODUCT + lines % tuple(self.numbers.tolist()) + b"ENDSEC;\nEND-ISO-10303-21;\n"


class _Solid(NamedTuple):
    row: int
    context: int
    geometry: Rows  # itself, and all below it
    styles: list[int]  # the styled items of its faces, edges and shells


class Solids:
    """The solids of a staged file that can be read alone. Raises IrregularText."""

    def __init__(self, data: bytes) -> None:
        self._graph = graph = EntityGraph(data)
        self._is_solid = graph.named(_SOLIDS)
        self._is_face, self._is_shell = graph.named(_FACES), graph.named(_SHELLS)
        self._is_representation = graph.named(_REPRESENTATIONS)
        self._overrides = graph.named(b"OVER_RIDING_STYLED_ITEM")
        self._is_style = graph.named(b"STYLED_ITEM") | self._overrides
        self._is_layer = graph.named(b"PRESENTATION_LAYER_ASSIGNMENT")
        self._is_list = graph.named(_STYLE_LISTS)
        for row in np.flatnonzero(self._is_list).tolist():
            self._is_list[row] = bool(_LIST.fullmatch(self._pattern(row)))
        self._numbers = np.zeros(len(graph), np.intp)
        self._solids = self._separable()

    def files(self) -> dict[str, SolidFile]:
        """By the tag that staging gave the solid."""
        files = {tag: self._file(solid) for tag, solid in self._solids.items()}
        return {tag: file for tag, file in files.items() if file}

    def tree(self, without: Collection[str]) -> bytes:
        """The file with a ball for each of these solids, and few of its loose curves."""
        graph, changed, balls = self._graph, {}, []
        gone, styles = self._is_layer.copy(), np.zeros(len(graph), bool)
        free = int(graph.numbers.max()) + 1
        for tag in without:
            row, _, geometry, own_styles = self._solids[tag]
            gone[geometry[1:]] = styles[own_styles] = True
            line = f"#{graph.numbers[row]}=MANIFOLD_SOLID_BREP('{tag}',#{free});"
            changed[row] = line.encode()
            balls.append(_BALL.format(*range(free, free + _BALL_ENTITIES)))
            free += _BALL_ENTITIES
        foreign = self._is_style | self._is_solid | self._is_representation
        looks = graph.reached(graph.mentioned(np.flatnonzero(styles), own=False), foreign | gone)
        gone[looks[~foreign[looks]]] = True
        gone |= styles
        for row in np.flatnonzero(self._is_list).tolist():
            items = graph.references(row)[:-1]
            if styles[items].any():
                changed[row] = self._listing(row, items[~styles[items]])
        sketches, spare = self._thinned_sketches()
        gone[graph.reached(spare)] = True
        for row, items in sketches.items():
            changed[row] = self._listing(row, items)
            gone[items] = gone[graph.references(row)[-1]] = False
        ends = np.zeros(len(graph), bool)
        ends[list(changed)] = True
        kept = np.zeros(len(graph), bool)
        kept[graph.reached(np.flatnonzero(~gone), ends)] = True
        return graph.rewritten(kept, changed, "".join(balls).encode())

    def _thinned_sketches(self) -> tuple[dict[int, Rows], Rows]:
        """The items to keep, for each representation with many loose curves; and all the rest.

        Exported sketches can be most of a tree, and it matters only whether a product has any.
        """
        graph, thinned, spare = self._graph, {}, [np.empty(0, np.intp)]
        is_set = graph.named(b"GEOMETRIC_CURVE_SET")
        for row in np.flatnonzero(graph.named(_SKETCHES)).tolist() if is_set.any() else ():
            items = graph.references(row)[:-1]
            surplus = is_set[items] & (np.cumsum(is_set[items]) > _CURVE_SETS_KEPT)
            if surplus.any() and _LIST.fullmatch(self._pattern(row)):
                thinned[row] = items[~surplus]
                spare.append(items[surplus])
        return thinned, np.concatenate(spare)

    def _listing(self, row: int, items: Rows) -> bytes:
        """The text of a representation that has only these of its items."""
        graph = self._graph
        text = b",".join(b"#%d" % number for number in graph.numbers[items])
        keyword = self._pattern(row)[2:].partition(b"(")[0]
        own, context = graph.numbers[[row, graph.references(row)[-1]]]
        return b"#%d=%b('',(%b),#%d);" % (own, keyword, text, context)

    def _separable(self) -> dict[str, _Solid]:
        graph = self._graph
        rows = np.flatnonzero(self._is_solid).tolist()
        geometry = {row: graph.reached(np.array([row])) for row in rows}
        topology = self._is_face | self._is_shell | graph.named(_EDGES)
        owner, inside, tied = np.full(len(graph), -1), np.zeros(len(graph), bool), set()
        for row, below in geometry.items():
            own = below[topology[below]]
            if (others := owner[own]).max(initial=-1) >= 0:
                tied |= {row, *others.tolist()}
            owner[own], inside[below] = row, True

        sources, targets = graph.links()
        foreign = ~(inside | self._is_style | self._is_layer)[sources]
        tied.update(owner[targets[foreign]].tolist())
        listed, bound = np.zeros((2, len(graph)), bool)
        listed[targets[self._is_list[sources]]] = True
        bound[targets[~(self._is_list | self._is_layer)[sources]]] = True
        styles = defaultdict(list)
        for style in np.flatnonzero(self._is_style).tolist():
            if len(graph.references(style)) < 2 + self._overrides[style]:
                tied.update(owner[graph.references(style)].tolist())
            elif (row := int(owner[target := self._target(style)])) >= 0:
                styles[row].append(style)
                if self._has_area(target) and (bound[style] or not listed[style]):
                    tied.add(row)

        contexts = defaultdict(set)
        holds = foreign & self._is_solid[targets]
        for holder, row in zip(sources[holds].tolist(), targets[holds].tolist(), strict=True):
            if self._is_representation[holder]:
                contexts[row].add(int(graph.references(holder)[-1]))
            elif b"REPRESENTATION" in self._pattern(holder):
                tied.add(row)
        tags = {row: _TAG.match(self._pattern(row)) for row in rows}
        return {
            tag[1].decode(): _Solid(row, min(contexts[row]), geometry[row], styles[row])
            for row, tag in tags.items()
            if tag and row not in tied and len(contexts[row]) == 1
        }

    def _file(self, solid: _Solid) -> SolidFile | None:
        """None where the order of its styles, or the rest of the file, would decide its colours."""
        graph, numbers = self._graph, self._numbers
        numbers[solid.geometry] = np.arange(len(solid.geometry))
        styles = [style for style in solid.styles if self._has_area(self._target(style))]
        styles.sort(key=lambda style: numbers[self._target(style)])
        targets = [self._target(style) for style in styles]
        if len(set(targets)) < len(targets) or (targets[1:] and self._is_shell[targets].any()):
            return None
        looks = [graph.references(style)[: -1 - self._overrides[style]] for style in styles]
        rest = graph.reached(np.concatenate([[solid.context], *looks]))
        rest = rest[~np.isin(rest, solid.geometry)]
        rows = np.concatenate([solid.geometry, rest])
        if (self._is_solid[rows] | self._is_representation[rows])[1:].any():
            return None
        numbers[rows] = np.arange(len(rows)) + _REPRESENTATION + 1

        geometry = graph.pattern(solid.geometry)
        quotes = 2 if b"UNIT" in geometry else -1  # of all names, only a unit's has a meaning
        pattern = [
            b"#=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#),#);",
            b"''".join(geometry.split(b"'", quotes)[::2]),
            _CONTEXT_NAMES.sub(b"'',''", graph.pattern(rest)),
        ]
        context = numbers[solid.context]
        mentioned: list[Rows | list[int]] = [[_REPRESENTATION, numbers[solid.row], context]]
        mentioned.append(numbers[graph.mentioned(rows)])
        if styles:
            free = _REPRESENTATION + 1 + len(rows)
            for number, (look, target) in enumerate(zip(looks, targets, strict=True), free + 1):
                pattern.append(b"#=STYLED_ITEM('',(%b),#);" % b",".join([b"#"] * len(look)))
                mentioned.append([number, *numbers[look], numbers[target]])
            keyword = _STYLE_LISTS.partition(b"|")[0]
            pattern.append(b"#=%b('',(%b),#);" % (keyword, b",".join([b"#"] * len(styles))))
            mentioned.append([*range(free, free + len(styles) + 1), context])
        return SolidFile(b"".join(pattern), np.concatenate(mentioned))

    def _target(self, style: int) -> int:
        return int(self._graph.references(style)[-1 - self._overrides[style]])

    def _has_area(self, row: int) -> bool:
        return bool(self._is_face[row] or self._is_shell[row])

    def _pattern(self, row: int) -> bytes:
        return self._graph.pattern(np.array([row]))
