"""Where tasks run: in processes of this machine, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Protocol

from masp_cad.model.errors import InputError

from .task import Failure, Task, run_task

CONNECT_SECONDS = 10
WORKERS_SECONDS = 60


class Workers(Protocol):
    slots: int  # how many tasks can run at once

    def run(self, task: Task) -> Path | Failure: ...

    def close(self) -> None: ...


class LocalWorkers:
    """Each process takes one task at a time, so that a crash costs that task alone."""

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._idle: SimpleQueue[ProcessPoolExecutor] = SimpleQueue()

    def run(self, task: Task) -> Path | Failure:
        try:
            pool = self._idle.get_nowait()
        except Empty:
            pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _serve_parent)
        result = pool.submit(run_task, task).result()
        self._idle.put(pool)
        return result

    def close(self) -> None:
        while not self._idle.empty():
            self._idle.get().shutdown()
        for process in multiprocessing.active_children():
            process.kill()


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


class DaskWorkers:
    """Dask itself runs a task again elsewhere if its worker dies."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            cause = "Dask is not installed; install masp-cad with its extra `cluster`"
            raise InputError(cause, place="--scheduler") from None
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach {address}: {error}", place="--scheduler") from None
        try:
            self._client.wait_for_workers(1, timeout=WORKERS_SECONDS)
        except TimeoutError:
            self.close()
            raise InputError(f"{address} has no workers", place="--scheduler") from None
        self.slots = max(2, sum(self._client.nthreads().values()))

    def run(self, task: Task) -> Path | Failure:
        future = self._client.submit(_run_shared, task, pure=False)
        idle = 0
        while idle < WORKERS_SECONDS:
            with suppress(TimeoutError):
                result: Path | Failure = future.result(timeout=5)
                return result
            idle = 0 if self._client.nthreads() else idle + 5
        future.cancel()
        return Failure("the cluster has no workers left", may_pass=True)

    def close(self) -> None:
        self._client.close()


def _run_shared(task: Task) -> Path | Failure:
    if not task.folder.is_dir():
        cause = f"a worker cannot see {task.folder}; all must have the output folder at that path"
        return Failure(cause, may_pass=True)
    return run_task(task)
