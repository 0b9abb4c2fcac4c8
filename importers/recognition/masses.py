"""Weigh each part: by its weight, else by its material in the BOM or CAD, else by a guess."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from masp_cad.model.assembly import Part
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
_DEFAULT_NAMES = {"", "steel", "stahl", "acier", "acero", "acciaio", "aço", "stal", "ocel", "çelik"}
_DEFAULT_NAMES |= {"сталь", "钢", "鋼", "강철"}
_DEFAULT = "The STEP file's {!r} looks like the CAD program's default, and was not used. "


def weigh(
    maker: ItemMaker, items: Sequence[Item], welded: set[int], declared: Declarations
) -> tuple[dict[str, tuple[float, Vector]], list[Finding]]:
    """Each part's kilograms and centre. Sets each item's mass and centroid."""
    masses, guessed = {}, dict[str, float]()
    in_file, default = _file_densities(maker, items) if declared.density is None else ({}, "")
    for i, item in enumerate(items):
        for id_ in item.parts:
            said = (declared.materials.get(key) for key in (id_, *maker.parts[id_].groups[::-1]))
            material = material_named(next(filter(None, said), ""))
            density = material.density if material else in_file.get(id_, declared.density)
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
    return result, [_note(guessed, masses, declared, default)] if guessed else []


def _file_densities(maker: ItemMaker, items: Sequence[Item]) -> tuple[dict[str, float], str]:
    """The STEP file's by part id, and the material that was passed over as a default, if any.

    Some programs call all that nobody gave a material plain steel, or give it a density without a
    name. That is believed only where most of the parts that could be of anything say otherwise.
    """
    said = {id_: (p.material, p.density) for id_, p in maker.parts.items() if _density_of(p)}
    plain = (id_ for item in items if item.kind not in _METAL for id_ in item.parts)
    counts = Counter({maker.parts[id_].product: said[id_] for id_ in plain if id_ in said}.values())
    defaults = {
        (name, density)
        for (name, density), count in counts.items()
        if name.casefold() in _DEFAULT_NAMES and 2 * count > counts.total()
    }
    densities = {id_: _density_of(maker.parts[id_]) for id_ in said if said[id_] not in defaults}
    return densities, next((name or f"{density:.3g} g/cm³" for name, density in defaults), "")


def _density_of(part: Part) -> float:
    """Or 0. Water's, or one pound to the cubic inch, is what programs give where none is set."""
    material, density = material_named(part.material), part.density or 0.0
    if material:
        return density if 0.5 < density / material.density < 2 else material.density
    return 0.0 if round(density, 3) in (1.0, 0.028) else density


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
    guessed: Mapping[str, float], masses: Mapping[str, float], declared: Declarations, default: str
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
        + (_DEFAULT.format(default) if default else "")
        + "Give weights or materials in the BOM, or `mass` or `density` in line.toml."
    )
    return Finding("mass-guessed", (), message, "note")
