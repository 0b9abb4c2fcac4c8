"""Small BOMs and assemblies, written inline."""

import numpy as np

from masp_cad.importers.bom import bom_from_sheets
from masp_cad.importers.tables import Sheet
from masp_cad.model.assembly import Assembly, Body, Group, Part
from masp_cad.model.line import BomSettings


def table(*rows, **settings):
    """A BOM from rows whose cells are split at "|"."""
    sheet = Sheet("", [row.split("|") for row in rows], separator=";")
    return bom_from_sheets([sheet], "bom.csv", BomSettings(**settings))


def cad(*paths, name="product"):
    """An assembly from paths such as "axle#2/bolt=B-10".

    "#" tells apart the instances of a sub-assembly, "=" gives a PRODUCT.id, "@" an instance name
    and "+" the names of bodies. A part's id is "p" and its index.
    """
    groups, parts, bodies = {}, [], []
    for index, path in enumerate(paths):
        *holders, leaf = path.split("/")
        ids = ["/".join(holders[: depth + 1]) for depth in range(len(holders))]
        for holder, group, parent in zip(holders, ids, [None, *ids], strict=False):
            title = holder.partition("#")[0]
            groups[group] = Group(group, title, f"group {title}", parent=parent)
        leaf, *body_names = leaf.split("+")
        leaf, _, instance = leaf.partition("@")
        title, _, number = leaf.partition("=")
        own = tuple(range(len(bodies), len(bodies) + max(len(body_names), 1)))
        bodies += [Body(None, None, None, None, True, body) for body in body_names or [""]]
        box = ((0, 0, 0), (1, 1, 1))
        parts.append(
            Part(f"p{index}", title, leaf, own, np.eye(4), box, number, instance, tuple(ids))
        )
    return Assembly(name, tuple(bodies), tuple(parts), tuple(groups.values()))
