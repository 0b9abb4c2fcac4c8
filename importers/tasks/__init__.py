"""Join the structure, the BOM and line.toml into one Problem, with times and tools."""

from .bought import unit_suggestions
from .parts import Origins, grouped, plan_parts, split_bodies, without
from .problem import build_problem
from .requirements import Requirements
from .selectors import Selector

__all__ = [
    "Origins",
    "Requirements",
    "Selector",
    "build_problem",
    "grouped",
    "plan_parts",
    "split_bodies",
    "unit_suggestions",
    "without",
]
