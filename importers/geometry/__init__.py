"""Measure: shapes, contacts, sweeps and probes. This stage knows no screw from a plate."""

from .answers import Answers, Table
from .blocking import WORLD, Blocking
from .bodies import disjoint_parts
from .contacts import Contact, Contacts
from .detours import free_run, in_the_way_from, runs_free, slants
from .kernels.bvh import Bvh, build_bvh
from .measurements import Measurements, measure
from .probes import ALL_ROUND, Met, Probe, cast
from .reachability import Closures, reachable
from .scene import Indices, Scene, Touches, frames_along
from .shapes import SLICES, Drive, Outline, Shape, frame_from, measure_shape, merged_mesh
from .stance import Stance
from .tolerances import REACH, SHALLOW, SNAP, TIGHT

__all__ = [
    "ALL_ROUND",
    "REACH",
    "SHALLOW",
    "SLICES",
    "SNAP",
    "TIGHT",
    "WORLD",
    "Answers",
    "Blocking",
    "Bvh",
    "Closures",
    "Contact",
    "Contacts",
    "Drive",
    "Indices",
    "Measurements",
    "Met",
    "Outline",
    "Probe",
    "Scene",
    "Shape",
    "Stance",
    "Table",
    "Touches",
    "build_bvh",
    "cast",
    "disjoint_parts",
    "frame_from",
    "frames_along",
    "free_run",
    "in_the_way_from",
    "measure",
    "measure_shape",
    "merged_mesh",
    "reachable",
    "runs_free",
    "slants",
]
