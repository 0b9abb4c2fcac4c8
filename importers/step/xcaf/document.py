"""An XCAF document as an Assembly, in this process. Importing this module loads OCP."""

import time
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from masp_cad.model.assembly import Assembly, Floats, Group, Part
from masp_cad.model.directions import Vector
from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding, Severity

from .. import limits
from ..ids import Numbering
from ..solid_store import ReadSolid
from ..text.staging import Named
from .distinct_bodies import DistinctBodies
from .products import Instance, Piece, Product, ProductTree
from .shapes import ShapeTable

_IDENTITY = np.eye(4)


def assembly_from_document(
    document: Any,
    name: str,
    keep_brep: bool = False,
    *,
    tags: Mapping[str, Named] | None = None,
    body_names: ShapeTable[str] | None = None,
    balls: ShapeTable[list[ReadSolid]] | None = None,
) -> Assembly:
    """Expand and mesh a TDocStd_Document in millimetres. Its shapes gain a triangulation.

    `name` stands in where the root has none. The rest comes from a staged file: `balls` has the
    solids that were read alone, by the shape that takes their place.
    """
    tree = ProductTree(document, tags, body_names or ShapeTable(), balls)
    if len(tree.roots) == 1:
        root = tree.roots[0]
    else:
        root = Instance(Product(name, children=tree.roots), np.eye(4), "", None)
    product = root.product
    product.name = product.name or name

    start = time.perf_counter()
    used = [each for each in tree.products if each.declared] + [r.product for r in tree.roots]
    distinct = DistinctBodies(
        [piece for each in used for piece in each.pieces], tree.face_colours, keep_brep
    )
    seconds = time.perf_counter() - start

    layout = _Layout(distinct)
    layout.add_root(root)
    if not layout.parts:
        raise InputError(why_empty(tags or {}), name)
    return Assembly(
        product.name,
        tuple(distinct.bodies),
        tuple(layout.parts),
        tuple(layout.groups),
        product.product_id,
        layout.findings(),
        timings={"mesh": seconds},
    )


def why_empty(tags: Mapping[str, Named]) -> str:
    """Why a file gave no part, from the products and bodies that its text declares."""
    bodies = sum(tag.startswith("B") for tag in tags)
    if not bodies:
        return "the file holds no solids or surfaces"
    held = f"the file holds {bodies:,} solid(s) or surface(s)"
    if any(tag.startswith("P") for tag in tags):
        return f"{held}, but each is damaged or belongs to no PRODUCT; export it again"
    return f"{held}, but no PRODUCT entity for them to belong to; export it again as AP214 or AP242"


class _Layout:
    """Expands products into placed parts and groups."""

    def __init__(self, distinct: DistinctBodies) -> None:
        self.distinct = distinct
        self.parts: list[Part] = []
        self.groups: list[Group] = []
        self._ids, self._product_numbers = Numbering(), Numbering()
        self._product_keys: dict[Hashable, str] = {}
        self._findings: dict[tuple[str, str, Severity], list[str]] = {}

    def findings(self) -> tuple[Finding, ...]:
        return tuple(
            Finding(code, tuple(parts), message, severity)
            for (code, message, severity), parts in self._findings.items()
        )

    def add_root(self, root: Instance) -> None:
        product = root.product
        pieces = self._real_pieces(product)
        if len(pieces) == 1 and not product.children:
            self._add_part(root, product.name, product, pieces, ())
        else:
            self._add_bodies(root, pieces)
        self._report_strays(product, product.name, len(pieces), [])
        self._add_children(root, product.name, ())

    def _add_bodies(self, root: Instance, pieces: list[Piece]) -> None:
        """One part for each body. Copies of one shape are instances of one product."""
        unnamed: dict[int, str] = {}
        for piece in pieces:
            number = self.distinct.meshed(piece).number
            fallback = f"{root.product.name} body {len(unnamed) + 1}"
            name = piece.name or unnamed.setdefault(number, fallback)
            colour = None if self.distinct.colour([piece]) else root.product.colour
            material, density = root.product.material, root.product.density
            body = Product(name, colour=colour, material=material, density=density)
            placed = Instance(body, root.placement @ piece.placement, "", None)
            self._add_part(placed, name, number, [piece._replace(placement=np.eye(4))], ())

    def _add_children(self, parent: Instance, parent_name: str, groups: tuple[str, ...]) -> None:
        for child in parent.product.children:
            hidden = child.hidden or parent.hidden or parent.product.hidden
            placed = child._replace(placement=parent.placement @ child.placement, hidden=hidden)
            self._add(placed, parent, parent_name, groups)

    def _add(
        self, placed: Instance, parent: Instance, parent_name: str, groups: tuple[str, ...]
    ) -> None:
        product = placed.product
        own_name = next((piece.name for piece in product.pieces if piece.name), "")
        name = product.name or placed.name or own_name or f"{parent_name} part"
        inherited = parent.colour or parent.product.colour
        if not (placed.colour or product.colour or self.distinct.colour(product.pieces)):
            placed = placed._replace(colour=inherited)
        if product.children:
            frame = _rigid(placed.placement)[:3, :3].T
            group = Group(
                self._ids.next(name),
                name,
                self._key(product, name),
                product.product_id,
                groups[-1] if groups else None,
                (_vector(frame[0]), _vector(frame[1]), _vector(frame[2])),
            )
            self.groups.append(group)
            groups += (group.id,)
        ids: list[str] = []
        if pieces := self._real_pieces(product):
            key = (product, "bodies") if product.children else product
            shown = [piece for piece in pieces if not piece.hidden] or pieces
            ids.append(self._add_part(placed, name, key, shown, groups))
            if len(shown) < len(pieces):
                self._add_hidden_bodies(placed, name, [p for p in pieces if p.hidden], groups)
        elif not product.children:
            message = f'"{name}" has no solid or surface in the CAD file, so it is not planned.'
            self._report("no-geometry", message, [])
        self._report_strays(product, name, len(pieces), ids)
        self._add_children(placed, name, groups)

    def _add_hidden_bodies(
        self, placed: Instance, name: str, pieces: list[Piece], groups: tuple[str, ...]
    ) -> None:
        """As a part of their own, which can be left out while the rest is planned."""
        name = f"{name} hidden body"
        alone = Instance(Product(name), placed.placement, "", None)
        self._add_part(alone, name, (placed.product, "hidden"), pieces, groups)
        self.parts[-1] = replace(self.parts[-1], hidden="body")

    def _real_pieces(self, product: Product) -> list[Piece]:
        """The pieces that have triangles and are not construction surfaces."""
        pieces = [piece for piece in product.pieces if self.distinct.meshed(piece).body]
        if product.children or any(piece.solid for piece in pieces):
            return [piece for piece in pieces if not self.distinct.is_sheet(piece)]
        return pieces

    def _report_strays(self, product: Product, name: str, kept: int, ids: list[str]) -> None:
        lost = sum(self.distinct.meshed(piece).body is None for piece in product.pieces)
        if lost:
            message = f'"{name}": {lost} of its bodies cannot be meshed and are left out.'
            self._report("no-solid", message, ids)
        if sheets := len(product.pieces) - lost - kept:
            message = (
                f'"{name}": {sheets} loose surface(s) without thickness were taken for'
                " construction geometry and left out."
            )
            self._report("construction-geometry", message, ids, "note")
        if product.curves and (kept or product.children):
            message = "Loose curves and points were taken for construction geometry and left out."
            self._report("construction-geometry", message, ids, "note")

    def _add_part(
        self,
        placed: Instance,
        name: str,
        key: Hashable,
        pieces: list[Piece],
        groups: tuple[str, ...],
    ) -> str:
        limits.check_instances(len(self.parts) + 1, None)
        limits.check_parts(len(self.parts) + 1, None)
        placement = _rigid(placed.placement)
        baked = np.linalg.inv(placement) @ placed.placement
        baked = _IDENTITY if np.abs(baked - _IDENTITY).max() <= 1e-7 else baked
        rows = tuple(self.distinct.row(piece, baked @ piece.placement) for piece in pieces)
        points = np.hstack([placement[:3, :3] @ self.distinct.bodies[r].vertices.T for r in rows])
        low, high = points.min(axis=1) + placement[:3, 3], points.max(axis=1) + placement[:3, 3]
        hidden = placed.hidden or placed.product.hidden or all(piece.hidden for piece in pieces)
        part = Part(
            self._ids.next(name),
            name,
            self._key(key, name),
            rows,
            placement,
            (_vector(low), _vector(high)),
            placed.product.product_id,
            placed.name,
            groups,
            placed.colour or placed.product.colour or self.distinct.colour(pieces),
            "part" if hidden else "",
            placed.product.material,
            placed.product.density,
        )
        self.parts.append(part)
        if not any(piece.solid for piece in pieces):
            message = f'"{name}" has surfaces but no solid; it is planned from its surfaces.'
            self._report("no-solid", message, [part.id])
        if missing := sum(self.distinct.meshed(piece).missing_faces for piece in pieces):
            message = (
                f'"{name}": {missing} face(s) cannot be meshed, so a collision with them may be'
                " missed."
            )
            self._report("no-solid", message, [part.id])
        elif any(self.distinct.meshed(piece).gaps for piece in pieces):
            message = f'"{name}": its faces do not meet everywhere, so its mesh has gaps.'
            self._report("no-solid", message, [part.id], "note")
        return part.id

    def _key(self, product: Hashable, name: str) -> str:
        if product not in self._product_keys:
            self._product_keys[product] = self._product_numbers.next(name)
        return self._product_keys[product]

    def _report(
        self, code: str, message: str, ids: list[str], severity: Severity = "warning"
    ) -> None:
        self._findings.setdefault((code, message, severity), []).extend(ids)


def _rigid(matrix: Floats) -> Floats:
    """A (4, 4) similarity without its scale, and without its mirror, which is left along x."""
    scale = np.cbrt(np.linalg.det(matrix[:3, :3]))
    rigid = matrix.copy()
    rigid[:3, :3] /= (scale, abs(scale), abs(scale))
    return rigid


def _vector(values: Floats) -> Vector:
    x, y, z = (values.round(12) + 0.0).tolist()
    return x, y, z
