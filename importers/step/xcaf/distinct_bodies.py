"""The distinct bodies of a document: each meshed once, and listed once for each pose it needs."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Body, Floats
from masp_cad.model.directions import Vector

from ..solid_store import ReadSolid
from .bodies import areas, body_of, brep_of, faceted_shape, has_gaps, moved
from .facets import is_faceted, with_faces_found
from .meshing import CHORD_ERROR, triangulate
from .products import Piece
from .shapes import Shape, ShapeTable, faces_of, has_surfaces


class Meshed(NamedTuple):
    number: int  # the same for all pieces of one shape
    body: Body | None
    missing_faces: int
    gaps: bool  # a solid whose mesh is not closed


class DistinctBodies:
    def __init__(
        self, pieces: list[Piece], face_colours: ShapeTable[Vector], keep_brep: bool
    ) -> None:
        self.bodies: list[Body] = []
        self._face_colours, self._keep_brep = face_colours, keep_brep
        self._rows: dict[tuple[int, bytes], int] = {}
        self._colours: dict[int, Counter[Vector]] = {}
        self._refaced: dict[int, Body] = {}
        self._numbers: ShapeTable[int] = ShapeTable()
        self._asked: dict[int, tuple[Shape, int]] = {}
        distinct: list[Piece] = []
        for piece in pieces:
            if self._numbers.get(piece.shape) is None:
                self._numbers[piece.shape] = len(distinct)
                distinct.append(piece)
        triangulate([piece.shape for piece in distinct if not piece.ready])
        self._meshed: list[Meshed] = []
        for number, piece in enumerate(distinct):
            if piece.ready:
                body, missing, gaps, _ = piece.ready
            else:
                body, missing = body_of(piece.shape, piece.solid)
                gaps = body is not None and body.solid and has_gaps(body)
            self._meshed.append(Meshed(number, body, missing, gaps))

    def meshed(self, piece: Piece) -> Meshed:
        if id(piece.shape) not in self._asked:  # OCCT's table is slow to ask for each instance
            self._asked[id(piece.shape)] = piece.shape, self._numbers.get(piece.shape) or 0
        return self._meshed[self._asked[id(piece.shape)][1]]

    def alone(self, piece: Piece) -> ReadSolid:
        """All that is needed of a solid that has no colour but its faces'."""
        _, body, missing, gaps = self.meshed(piece)
        return ReadSolid(body, missing, gaps, self._coverage(piece))

    def row(self, piece: Piece, matrix: Floats) -> int:
        """The row in `bodies` of the piece's shape under a (4, 4) similarity."""
        number, body, *_ = self.meshed(piece)
        key = number, (matrix.round(9) + 0.0).tobytes()
        if key not in self._rows:
            assert body is not None
            body = self._with_faces(piece, number, body)
            brep = b""
            if self._keep_brep:
                exact = piece.shape if has_surfaces(piece.shape) else faceted_shape(body)
                brep = brep_of(exact, matrix)
            self._rows[key] = len(self.bodies)
            self.bodies.append(replace(moved(body, matrix), name=piece.name, brep=brep))
        return self._rows[key]

    def _with_faces(self, piece: Piece, number: int, body: Body) -> Body:
        """Colours go by the file's own faces, so `meshed` keeps those."""
        if number not in self._refaced:
            faceted = is_faceted(body, piece.ready is not None or has_surfaces(piece.shape))
            self._refaced[number] = with_faces_found(body) if faceted else body
        return self._refaced[number]

    def is_sheet(self, piece: Piece) -> bool:
        """Whether the piece is one open face or flat, as construction surfaces are."""
        body = self.meshed(piece).body
        if body is None or body.solid:
            return False
        if len(body.faces.kind) == 1:
            return 2 * len(body.vertices) - len(body.triangles) != 4  # Euler: not a ball
        local = body.vertices - body.vertices.mean(axis=0)
        normal = np.linalg.eigh(local.T @ local)[1][:, 0]
        return bool(np.ptp(local @ normal) < CHORD_ERROR / 10)

    def colour(self, pieces: list[Piece]) -> Vector | None:
        """The colour that covers most of the pieces."""
        covered: Counter[Vector] = Counter()
        for piece in pieces:
            covered.update(self._coverage(piece))
        return covered.most_common(1)[0][0] if covered else None

    def _coverage(self, piece: Piece) -> Counter[Vector]:
        """Area by colour, in square micrometres."""
        number, body, *_ = self.meshed(piece)
        if number not in self._colours and body is not None:
            covered = self._colours[number] = Counter()
            weights = areas(body.vertices, body.triangles) * 1e6
            if piece.colour:
                covered[piece.colour] = int(weights.sum())
            elif piece.ready:
                covered.update(piece.ready.colours)
            elif len(self._face_colours):
                by_face = np.bincount(body.face_of, weights)
                for face, area in zip(faces_of(piece.shape), by_face, strict=False):
                    if colour := self._face_colours.get(face):
                        covered[colour] += int(area)
        return self._colours.get(number, Counter())
