"""Problem files: tasks, times and rules without any CAD."""

from pathlib import Path

from masp_cad.model.errors import InputError
from masp_cad.model.problem import Problem

from ..settings.workbook import Report
from ..tables import SUFFIXES
from .alb import read_benchmark
from .json_file import read_json_problem
from .overrides import apply_line
from .table import read_task_table

__all__ = ["PROBLEM_SUFFIXES", "apply_line", "read_problem"]

PROBLEM_SUFFIXES = (".json", ".alb", ".in2", *SUFFIXES)


def read_problem(path: str | Path, report: Report | None = None) -> Problem:
    """Read JSON, a task table or a benchmark. `report` hears of columns that were not used."""
    path = Path(path)
    suffix = path.suffix.casefold()
    if suffix == ".json":
        return read_json_problem(path)
    if suffix in (".alb", ".in2"):
        return read_benchmark(path)
    if suffix in SUFFIXES:
        return read_task_table(path, report)
    raise InputError("expected a .json, .xlsx, .ods, .csv, .alb or .IN2 file", path)
