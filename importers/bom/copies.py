"""The names that CAD programs give to copies of a part: "Screw (2)", "Screw.002", "Screw_2"."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from masp_cad.model.assembly import Assembly, Body
from masp_cad.model.memo import once_per_shape

from .names import clean_name

_MARKED = re.compile(r"(?: ?\(\d{1,3}\)|[ _-]+(?:copy|kopie|copie|copia|副本)(?: ?\d+)?)+$", re.I)
_COUNTED = re.compile(r"(?:[ ._#-]\d{1,3}|(?<=[^\W\d])0\d\d)$")


def original_names(assembly: Assembly) -> dict[str, str]:
    """By a copy's name. All that share an original must be of one size.

    A bare figure may as well be a size or a dash number, so it takes two names to show a count.
    """
    families: defaultdict[str, dict[str, tuple[int, ...]]] = defaultdict(dict)
    for name, bodies in {part.name: part.bodies for part in assembly.parts}.items():
        cleaned = clean_name(name)
        unmarked = clean_name(_MARKED.sub("", cleaned))
        families[_COUNTED.sub("", cleaned) if unmarked == cleaned else unmarked][name] = bodies
    found: dict[str, str] = {}
    for original, family in families.items():
        is_marked = any(_MARKED.search(clean_name(name)) for name in family)
        if original and (len(family) > 1 or is_marked) and _one_size(assembly, {*family.values()}):
            found |= dict.fromkeys(family, original)
    return found


def _one_size(assembly: Assembly, shapes: set[tuple[int, ...]]) -> bool:
    if len(shapes) == 1:
        return True
    areas = [_area([assembly.bodies[row] for row in rows]) for rows in shapes]
    return max(areas) <= 1.005 * min(areas)


@once_per_shape
def _area(bodies: Sequence[Body]) -> float:
    a, b, c = np.concatenate([body.vertices[body.triangles.T] for body in bodies], axis=1)
    return float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum()) / 2
