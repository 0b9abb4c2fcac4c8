"""Join the structure, the BOM and line.toml into one Problem, with times and tools."""

from .inapplicable import UNUSED, inapplicable
from .labels import labelled
from .non_parts import Doubt, non_part_findings, non_parts, with_bodies_apart
from .parts import (
    Origins,
    bought_whole,
    fingerprint,
    grouped,
    plan_parts,
    rotation_of,
    split_bodies,
    without,
)
from .problem import build_problem, estimate_findings
from .requirements import Requirements
from .selectors import Selector
from .signatures import Measured, measured
from .sizes import size_of
from .step_names import StepNames

__all__ = [
    "UNUSED",
    "Doubt",
    "Measured",
    "Origins",
    "Requirements",
    "Selector",
    "StepNames",
    "bought_whole",
    "build_problem",
    "estimate_findings",
    "fingerprint",
    "grouped",
    "inapplicable",
    "labelled",
    "measured",
    "non_part_findings",
    "non_parts",
    "plan_parts",
    "rotation_of",
    "size_of",
    "split_bodies",
    "with_bodies_apart",
    "without",
]
