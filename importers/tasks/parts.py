"""Settle what the parts are: split multi-body parts, leave some out, and list them all."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
from scipy.spatial.transform import Rotation

from masp_cad.model.assembly import Assembly, Body, Floats, Group, Part
from masp_cad.model.bom import BomLine, Matching
from masp_cad.model.directions import Box, Vector
from masp_cad.model.memo import once_per_shape
from masp_cad.model.plan import PlanPart

from ..bom import clean_name, full_name, is_short_number
from ..step.ids import slug
from .copies import one_shape, original_name
from .signatures import measured
from .sizes import size_of

# A split-off part's id -> the reader's id and the body's place.
Origins = dict[str, tuple[str, int]]


def split_bodies(assembly: Assembly, ids: Collection[str], origins: Origins) -> Assembly:
    """Make each of these parts a group, and each of its bodies a part, noted in `origins`."""
    taken = {each.id for each in assembly.parts} | {each.id for each in assembly.groups}

    def pieces(part: Part) -> Iterator[Part]:
        for place, row in enumerate(part.bodies):
            body, id_ = assembly.bodies[row], f"{part.id}.{place + 1}"
            while id_ in taken:
                id_ += "b"
            origins[id_] = part.id, place
            yield replace(
                part,
                id=id_,
                name=_body_name(part, body, place),
                product=f"{part.product}/{place}",
                product_id="",
                instance_name="",
                bodies=(row,),
                groups=(*part.groups, part.id),
                bbox=_box(body, part),
            )

    parts: list[Part] = []
    groups = list(assembly.groups)
    for part in assembly.parts:
        if part.id in ids and len(part.bodies) > 1:
            parts += pieces(part)
            parent = part.groups[-1] if part.groups else None
            groups.append(Group(part.id, part.name, part.product, part.product_id, parent))
        else:
            parts.append(part)
    return replace(assembly, parts=tuple(parts), groups=tuple(groups))


def grouped(assembly: Assembly, name: str, ids: Collection[str]) -> Assembly:
    """Put different loose parts into a group of this name, for a CAD file that has no tree."""
    chosen = [part for part in assembly.parts if part.id in ids]
    if len(chosen) < len(ids) or len({part.product for part in chosen}) < 2:
        return assembly
    return _with_group(assembly, name, chosen)


def bought_whole(assembly: Assembly, ids: Collection[str]) -> Assembly:
    """Put two or more parts into a new last group, named after the largest."""
    chosen = [part for part in assembly.parts if part.id in ids]
    largest = max(chosen, key=lambda part: float(np.ptp(part.bbox, axis=0).prod()))
    return _with_group(assembly, f"{clean_name(largest.name)} unit", chosen)


def _with_group(assembly: Assembly, name: str, chosen: Sequence[Part]) -> Assembly:
    ids = {part.id for part in chosen}
    taken = {each.id for each in assembly.parts} | {each.id for each in assembly.groups}
    above = tuple(id_ for id_ in chosen[0].groups if all(id_ in part.groups for part in chosen))
    parent = above[-1] if above else None
    group = Group(new_id(name, taken), name.strip("* _-") or name, name, name, parent)
    parts = (replace(p, groups=(*above, group.id)) if p.id in ids else p for p in assembly.parts)
    return replace(assembly, parts=tuple(parts), groups=(*assembly.groups, group))


def new_id(name: str, taken: set[str]) -> str:
    """An id like the STEP reader's. "sub-1" and so on are kept for sub-assemblies."""
    stem = slug(name, "item")
    stem = "item" if stem == "sub" else stem
    id_ = next(f"{stem}-{number}" for number in count(1) if f"{stem}-{number}" not in taken)
    taken.add(id_)
    return id_


def without(assembly: Assembly, ids: Collection[str]) -> Assembly:
    """Nor does a finding remain that is only about these."""
    parts = tuple(part for part in assembly.parts if part.id not in ids)
    findings = (f for f in assembly.findings if not f.parts or any(p not in ids for p in f.parts))
    return replace(assembly, parts=parts, findings=tuple(findings))


def plan_parts(
    assembly: Assembly, matching: Matching, origins: Origins, originals: Mapping[str, Part]
) -> list[PlanPart]:
    """A part in a bought-in unit has the BOM row of the whole. Copies share a bin and a name."""
    prints = {
        rows: fingerprint([assembly.bodies[row] for row in rows])
        for rows in {p.bodies for p in assembly.parts}
    }
    shapes = {rows: measured([assembly.bodies[row] for row in rows]) for rows in prints}
    sizes = {rows: size_of([assembly.bodies[row] for row in rows]) for rows in prints}
    parts, rows, wholes = [], matching.lines, set(matching.units)
    names = display_names(assembly, rows, originals)
    numbers = {row.part_number for row in (*rows.values(), *dict(matching.without_geometry))}
    for part in assembly.parts:
        cad_id, body = origins.get(part.id, (part.id, None))
        own = rows.get(part.id)
        row = own or next((rows[key] for key in part.groups if key in rows and key in wholes), None)
        parts.append(
            PlanPart(
                id=part.id,
                name=names[part.id],
                part_number=own.part_number if own else _part_number(part, numbers),
                bom_line=row.row if row else None,
                bbox=part.bbox,
                description=own.description if own else "",
                cad_name=part.name,
                cad_id=cad_id,
                cad_body=body,
                fingerprint=prints[originals.get(part.id, part).bodies],
                shape=shapes[part.bodies].shape,
                pose=shapes[part.bodies].pose(part.placement),
                size=sizes[part.bodies],
                rotation=rotation_of(part.placement),
            )
        )
    return parts


def rotation_of(placement: Floats) -> Vector | None:
    """As `PlanPart.rotation`. A mirrored part has none."""
    turn = placement[:3, :3]
    if np.linalg.det(turn) <= 0:
        return None
    x, y, z = (Rotation.from_matrix(turn).as_rotvec(degrees=True).round(4) + 0.0).tolist()
    return x, y, z


def display_name(cad_name: str, row: BomLine | None) -> str:
    return (full_name(row) if row and row.name else clean_name(cad_name)) or cad_name


def display_names(
    assembly: Assembly, rows: Mapping[str, BomLine], originals: Mapping[str, Part]
) -> dict[str, str]:
    """By part and group id. Names stay whole where cleaning would make different parts alike."""
    names = {group.id: display_name(group.name, rows.get(group.id)) for group in assembly.groups}
    alike: defaultdict[str, list[tuple[Part, str]]] = defaultdict(list)
    for part in assembly.parts:
        row, name = rows.get(part.id), original_name(part) if part.id in originals else part.name
        names[part.id] = display_name(name, row)
        written = row.name if row and row.name else name
        if not (row and row.configuration):
            alike[names[part.id]].append((part, " ".join(written.split())))
    for same in alike.values():
        if len({"".join(filter(str.isdigit, written)) for _, written in same}) > 1:
            numbers = {rows[part.id].part_number for part, _ in same if part.id in rows}
            if len(numbers) > 1 or not one_shape(assembly, [part for part, _ in same]):
                names |= {part.id: written for part, written in same}
    return names


def _part_number(part: Part, in_bom: Collection[str]) -> str:
    """The CAD's id, unless it repeats the name, or is a counter that would name another row."""
    misleads = is_short_number(part.product_id) and part.product_id in in_bom
    repeats = clean_name(part.product_id) == clean_name(part.name)
    return "" if misleads or repeats else part.product_id


def _body_name(part: Part, body: Body, place: int) -> str:
    generic = body.name.rstrip("0123456789 ()").casefold() in ("", "body", "solid", "none")
    return f"{clean_name(part.name)} body {place + 1}" if generic else body.name


def _box(body: Body, part: Part) -> Box:
    placed = (part.placement[:3, :3] @ body.vertices.T + part.placement[:3, 3:]).round(6)
    (x0, y0, z0), (x1, y1, z1) = placed.min(axis=1).tolist(), placed.max(axis=1).tolist()
    return (x0, y0, z0), (x1, y1, z1)


@once_per_shape
def fingerprint(bodies: Sequence[Body]) -> str:
    """Of the vertices to a hundredth of a millimetre, in whatever order they come."""
    points = np.concatenate([body.vertices for body in bodies])
    cells = np.floor(points * 100 + 0.3141).astype(np.int64) @ np.array([1, 1 << 21, 1 << 42])
    return hashlib.sha256(np.unique(cells).tobytes()).hexdigest()[:16]
