"""Assembly sequences, line balance and work instructions from CAD.

result = masp_cad.plan("gearbox.step", bom="bom.csv", stations=4)
result.write("out")
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .model.errors import CheckError, InfeasibleError, InputError, MaspError

if TYPE_CHECKING:
    from .api import check, compare, diff, plan, solve
    from .model.changes import Changes
    from .model.findings import Finding
    from .model.plan import Plan
    from .result import Result
    from .run import Comparison

__all__ = [
    "Changes",
    "CheckError",
    "Comparison",
    "Finding",
    "InfeasibleError",
    "InputError",
    "MaspError",
    "Plan",
    "Result",
    "check",
    "compare",
    "diff",
    "plan",
    "solve",
]

_HOMES = {"Changes": ".model.changes", "Finding": ".model.findings", "Plan": ".model.plan"}

if not TYPE_CHECKING:

    def __getattr__(name):
        """Load the API on first use, so that the command and its child processes start quickly."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_HOMES.get(name, ".api"), __name__), name)

    def __dir__():
        return sorted({*globals(), *__all__})
