"""A CAD assembly as meshes and placements, free of any CAD library."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .directions import Box, Vector
from .findings import Finding

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]

OTHER, PLANE, CYLINDER, REVOLVED = range(4)


class Faces(NamedTuple):
    """The exact surfaces behind a mesh, one row for each B-rep face, however they were stored."""

    kind: Ints  # (f,) PLANE, CYLINDER, REVOLVED (cone, torus, surface of revolution) or OTHER
    axis: Floats  # (f, 3) unit normal of a plane, unit axis of the round kinds, else zero
    origin: Floats  # (f, 3) a point on that plane or axis
    radius: Floats  # (f,) of a cylinder, else zero


@dataclass(frozen=True, eq=False)
class Body:
    """One distinct solid or shell, meshed once in its own frame and shared by its instances."""

    vertices: Floats  # (v, 3) mm, welded across faces
    triangles: Ints  # (t, 3) anticlockwise seen from outside
    face_of: Ints  # (t,) row in `faces`
    faces: Faces
    solid: bool
    name: str = ""
    brep: bytes = b""  # OCCT's binary form, only where the reader was asked to keep it


@dataclass(frozen=True, eq=False)
class Part:
    """One instance of a product, in its assembled position."""

    id: str  # unique among parts and groups, stable between runs
    name: str  # the product's name, as written
    product: str  # the same for all instances of one product, and for no other
    bodies: tuple[int, ...]  # rows in Assembly.bodies
    placement: Floats  # (4, 4) rigid and right-handed; a mirror is baked into the bodies
    bbox: Box
    product_id: str = ""  # PRODUCT.id, often the part number
    instance_name: str = ""
    groups: tuple[str, ...] = ()  # the sub-assemblies that hold it, outermost first, without root
    colour: Vector | None = None  # sRGB, 0 to 1
    hidden: Literal["", "part", "body"] = ""  # "body": it is the hidden bodies of a part that shows
    material: str = ""  # as the file names it
    density: float | None = None  # g/cm³, as the file gives it


@dataclass(frozen=True)
class Group:
    """One instance of a sub-assembly in the CAD tree."""

    id: str
    name: str
    product: str
    product_id: str = ""
    parent: str | None = None
    frame: tuple[Vector, Vector, Vector] = ((1, 0, 0), (0, 1, 0), (0, 0, 1))  # its x, y and z


@dataclass(frozen=True, eq=False)
class Assembly:
    name: str
    bodies: tuple[Body, ...]
    parts: tuple[Part, ...]
    groups: tuple[Group, ...] = ()
    product_id: str = ""
    findings: tuple[Finding, ...] = ()
    files: tuple[str, ...] = ()  # external references that were read, relative to the input
    timings: dict[str, float] = field(default_factory=dict)  # seconds: "read", "mesh"
