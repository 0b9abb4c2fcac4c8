"""Seeded products whose right plan is known, drawn with the untidy habits of real models."""

from .answers import Answer, faults
from .export import Pose, assembly_of, write_step
from .products import Design, design

__all__ = ["Answer", "Design", "Pose", "assembly_of", "design", "faults", "write_step"]
