"""One piece of work at a time, with progress and cancel."""

import threading
import time
from dataclasses import astuple

import pytest

from masp_cad.editor.errors import Cancelled
from masp_cad.editor.worker import Activity, Worker
from masp_cad.importers.geometry.parallel import in_threads
from masp_cad.model.line import Options
from masp_cad.model.waiting import checkpoint
from masp_cad.solver.swarm.control import Control
from tests.waiting import PATIENCE


@pytest.fixture
def worker():
    worker = Worker()
    yield worker
    worker.close()
    assert worker.has_ended(PATIENCE)


def begin(worker, work, stage=""):
    begun = threading.Event()

    def announced(progress):
        progress(stage)
        begun.set()
        return work()

    result = worker.submit(announced)
    assert begun.wait(PATIENCE)
    return result


def polling():
    while True:
        checkpoint()
        time.sleep(0.005)


def measuring():
    in_threads(time.sleep, [0.05] * 200_000)


def searching():
    control = Control(Options(workers=1), None)

    def search(_):
        while not control.halt[0]:
            time.sleep(0.005)

    with control.running():
        control.run(search, [0])


@pytest.mark.parametrize("work", [polling, measuring, searching])
def test_cancel_ends_the_work_and_the_changes_behind_it(worker, work):
    done = []
    running = begin(worker, work)
    change = worker.submit(lambda _: done.append("change"))
    look = worker.submit(lambda _: done.append("look"), cancellable=False)
    assert worker.cancel()
    look.result(PATIENCE)
    assert [type(each.exception()) for each in (running, change)] == [Cancelled] * 2
    assert done == ["look"]
    assert worker.activity == Activity()


@pytest.mark.parametrize(
    ("stage", "count", "total"),
    [
        ("Balancing the line: iteration 12, best 3.5", 12, None),
        ("Drawing: 3 of 40", 3, 40),
        ("Reading 7.step", None, None),
    ],
)
def test_progress_has_the_stage_and_its_count(worker, stage, count, total):
    begin(worker, polling, stage)
    assert astuple(worker.activity)[:4] == (True, stage, count, total)


def test_closing_leaves_nobody_waiting_for_work_that_cannot_stop(worker):
    release = threading.Event()
    stuck = begin(worker, release.wait)
    worker.close()
    assert isinstance(stuck.exception(0), Cancelled)
    assert isinstance(worker.submit(print).exception(0), Cancelled)
    release.set()
