"""Problem files: tasks, times and rules without any CAD."""

from pathlib import Path

from masp_cad.model.errors import InputError
from masp_cad.model.problem import Problem

from .alb import read_benchmark
from .json_file import read_json_problem

__all__ = ["read_problem"]


def read_problem(path: str | Path) -> Problem:
    """Read JSON, a task table or a line-balancing benchmark, by the file's extension."""
    path = Path(path)
    suffix = path.suffix.casefold()
    if suffix == ".json":
        return read_json_problem(path)
    if suffix in (".alb", ".in2"):
        return read_benchmark(path)
    raise InputError("expected a .json, .xlsx, .ods, .csv, .alb or .IN2 file", path)
