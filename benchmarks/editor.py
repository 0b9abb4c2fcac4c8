"""How quickly the editor answers, beside its first plan: python -m benchmarks.editor [NAME]

The first plan has an empty cache, includes reading, and writes no outputs. A small product is
planned before it, so that loading the libraries and compiling the kernels do not count. It is
made twice, by `plan` and by opening the editor, and the ratios are to the quicker.
"""

import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import TypeVar

import masp_cad
from masp_cad.editor.changes import Change, Declare, Move
from masp_cad.editor.session import Session
from masp_cad.editor.state import STATE

from .data import DATA, builds
from .report import Row, print_rows

T = TypeVar("T")

SMALL = Path(__file__).resolve().parent.parent / "samples/gearbox/gearbox.step"
STATIONS, TRIALS = 4, 5


def timed(work: Callable[[], T]) -> tuple[T, float]:
    start = perf_counter()
    return work(), perf_counter() - start


def answer(session: Session, change: Change) -> float:
    """Seconds until the change is saved and the new state is JSON."""
    return timed(lambda: STATE.dump_json(session.apply(session.version, change)))[1]


def moves(session: Session) -> Iterator[tuple[float, float]]:
    """Steps from all along the line, each to the furthest place that is allowed."""
    for trial in range(TRIALS):
        tasks = [step.task for station in session.plan.stations for step in station.steps]
        for at in range(len(tasks) * trial // TRIALS, len(tasks)):
            places, finding = timed(lambda: session.places([tasks[at]]))  # noqa: B023
            free = [k for k, place in enumerate(places) if not place.reason]
            if len(free) > 2:
                to = places[max(free, key=lambda k: abs(k - at))]
                move = Move(tasks=(tasks[at],), station=to.station, before=to.before)
                yield finding, answer(session, move)
                break


def units(session: Session) -> Iterator[Declare]:
    """Each module is bought whole instead, and each unit is taken apart."""
    state = session.state()
    bought = {task.id for task in session.plan.problem.tasks if task.is_bought_whole}
    steps = (step for station in state.stations for step in station.steps)
    found = [step.parts for step in steps if step.task in bought][: TRIALS // 2]
    yield from (Declare(what="split", parts=parts) for parts in found)
    modules = [module for module in state.modules if module.workpiece == "main"]
    yield from (Declare(what="bought", parts=m.parts) for m in modules[: TRIALS - len(found)])


def rows(step: Path, folder: Path) -> Iterator[Row]:
    os.environ["MASP_CAD_CACHE"] = str(folder / "plan-cache")
    masp_cad.plan(SMALL, stations=STATIONS)
    result, first = timed(lambda: masp_cad.plan(step, stations=STATIONS))

    os.environ["MASP_CAD_CACHE"] = str(folder / "editor-cache")
    session, opening = timed(lambda: Session(step, None, None, folder, {"stations": STATIONS}))
    yield f"Planning {len(result.plan.parts)} parts, s", first, None
    yield "Opening them in the editor, s", opening, None
    first = min(first, opening)
    finding, moving = zip(*moves(session), strict=True)
    yield "Places for a drag / first plan, slowest", max(finding) / first, 0.1
    yield "Moved step / first plan, median", median(moving) / first, 0.1
    yield "Moved step / first plan, slowest", max(moving) / first, 0.1
    changing = [answer(session, change) for change in units(session)]
    yield "Changed unit / first plan, median", median(changing) / first, 0.5
    yield "Changed unit / first plan, slowest", max(changing) / first, 0.5
    yield "Undo / first plan", timed(session.undo)[1] / first, None

    os.environ["MASP_CAD_CACHE"] = str(folder / "plan-cache")
    fresh = masp_cad.plan(step, line=folder / "line.toml").plan
    yield "Differs from a fresh plan of the files", fresh.stations != session.plan.stations, 0


def main() -> int:
    (product, *_) = builds(sys.argv[1:] or ["mprime-printer"])
    with TemporaryDirectory() as folder:
        return print_rows(rows(DATA / "builds" / product["file"], Path(folder)))


if __name__ == "__main__":
    sys.exit(main())
