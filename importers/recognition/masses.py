"""Weigh each part: by the BOM's weight, else by its material, else by a declared guess."""

from collections.abc import Mapping, Sequence

import numpy as np

from masp_cad.model.directions import Vector
from masp_cad.model.findings import Finding, listed

from .declarations import Declarations
from .forms import Form
from .items import Item, ItemMaker
from .kinds import FASTENERS
from .materials import RUBBER, STEEL, material_named

UNIT_DENSITY = 4.0  # g/cm³: a motor or servo, of steel, copper, plastic and air
OTHER_DENSITY = 2.0  # between plastic and aluminium
SURFACE_WALL = 1.5  # mm, of a body that is only surfaces

_METAL = FASTENERS | {"threaded", "pin", "key", "shaft", "bearing", "circlip", "spring"}
_METAL |= {"insert", "magnet"}


def weigh(
    maker: ItemMaker, items: Sequence[Item], welded: set[int], declared: Declarations
) -> tuple[dict[str, tuple[float, Vector]], list[Finding]]:
    """Each part's kilograms and centre. Sets each item's mass and centroid."""
    masses, guessed = {}, dict[str, float]()
    for i, item in enumerate(items):
        for id_ in item.parts:
            said = (declared.materials.get(key) for key in (id_, *maker.parts[id_].groups[::-1]))
            material = material_named(next(filter(None, said), ""))
            density = material.density if material else declared.density
            if density is None:
                density = guessed[id_] = _likely_density(item, i in welded)
            masses[id_] = _volume(maker.form(id_)) * density * 1e-6
    known = _take_weights(maker, masses, declared.masses)
    centres = {}
    for id_, part in maker.parts.items():
        at = part.placement
        centres[id_] = at[:3, :3] @ maker.form(id_).shape.centroid + at[:3, 3]
    for item in items:
        own = np.array([masses[id_] for id_ in item.parts])
        item.mass = float(own.sum())
        item.centroid = np.average([centres[id_] for id_ in item.parts], 0, own + 1e-15)
    result = {
        id_: (masses[id_], (float(x), float(y), float(z))) for id_, (x, y, z) in centres.items()
    }
    guessed = {id_: density for id_, density in guessed.items() if id_ not in known}
    return result, [_note(guessed, masses, declared)] if guessed else []


def _likely_density(item: Item, is_welded: bool) -> float:
    if is_welded or item.kind in _METAL:
        return STEEL.density
    if item.is_flexible:
        return RUBBER.density
    return UNIT_DENSITY if item.kind == "unit" else OTHER_DENSITY


def _volume(form: Form) -> float:
    shape = form.shape
    if not form.has_surfaces:
        return shape.volume
    box = float(shape.sides.clip(SURFACE_WALL / 10).prod())
    return max(shape.volume, min(shape.area * SURFACE_WALL, box / 2))


def _take_weights(
    maker: ItemMaker, masses: dict[str, float], given: Mapping[str, float]
) -> set[str]:
    """A group's weight is shared among those of its parts that have none. Gives all so settled."""
    known = masses.keys() & given.keys()
    masses |= {id_: given[id_] for id_ in known}
    inside: dict[str, list[str]] = {}
    for id_, part in maker.parts.items():
        for group in given.keys() & part.groups:
            inside.setdefault(group, []).append(id_)
    for group in sorted(inside, key=lambda group: (len(inside[group]), group)):
        open_ = [id_ for id_ in inside[group] if id_ not in known]
        rest = given[group] - sum(masses[id_] for id_ in inside[group] if id_ in known)
        if rest > 0 and (estimate := sum(masses[id_] for id_ in open_)):
            masses |= {id_: masses[id_] * rest / estimate for id_ in open_}
            known.update(open_)
    return known


def _note(
    guessed: Mapping[str, float], masses: Mapping[str, float], declared: Declarations
) -> Finding:
    uses = {
        STEEL.density: "steel for hardware, shafts, bearings and weldments",
        UNIT_DENSITY: f"{UNIT_DENSITY:g} g/cm³ for bought units",
        RUBBER.density: "rubber for flexible parts",
        OTHER_DENSITY: f"{OTHER_DENSITY:g} g/cm³ for plain parts",
    }
    used = set(guessed.values())
    unread = sorted({declared.materials[id_] for id_ in guessed if id_ in declared.materials})
    message = (
        f"The mass of {len(guessed)} of {len(masses)} parts is a guess from their volume: "
        f"{'; '.join(text for density, text in uses.items() if density in used)}. "
        f"The product then weighs {float(f'{sum(masses.values()):.3g}'):g} kg. "
        + (f"No density is known for {listed(map(repr, unread))}. " if unread else "")
        + "Give weights or materials in the BOM, or `mass` or `density` in line.toml."
    )
    return Finding("mass-guessed", (), message, "note")
