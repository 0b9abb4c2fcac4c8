"""Compile the solver in a second process, while a first run compiles the geometry in its own.

Numba compiles on one core at a time. The second process only fills numba's cache on disk, so if it
fails, the solver is compiled as usual.
"""

import atexit
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from masp_cad.model.line import Options
from masp_cad.model.problem import Move, Problem, Task
from masp_cad.model.waiting import exit_code
from masp_cad.solver import solve
from masp_cad.solver.search import TINY

LONGEST_WAIT = 60  # seconds

_started: list[subprocess.Popen[bytes]] = []


def start_compiling_solver() -> None:
    """Start the process, at most once. It is ended when this one exits."""
    if _started or (os.cpu_count() or 1) < 2:
        return
    search = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path if entry)
    with suppress(OSError):
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import rehearse; rehearse()"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": search},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        _started.append(process)
        atexit.register(process.wait)
        atexit.register(process.kill)  # the last to be registered runs first


def await_solver() -> None:
    """Let the process finish, rather than do its work a second time."""
    for process in _started:
        exit_code(process, LONGEST_WAIT)


def rehearse() -> None:
    """Balance a small line in the way that an assembly's is balanced."""
    moves = (Move((0.0, 0.0, -1.0)),)
    tasks = tuple(
        Task(str(number), 1.0 + number, tools=(f"T{number % 2}",), moves=moves)
        for number in range(TINY + 1)
    )
    solve(Problem(tasks, tool_change_time=1.0), Options(stations=2, iterations=1, workers=1))
