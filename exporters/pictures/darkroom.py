"""Drawing shots on several threads, while the caller goes on with other work."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from math import prod
from threading import Event, local
from typing import Protocol, Self

import numpy as np

from masp_cad.model.waiting import LONGEST_BLOCK, checkpoint

from .camera import Camera
from .canvas import Canvas
from .colours import nearest, png
from .keys import shot_key
from .labels import draw_labels
from .meshes import Array
from .scene import Scene
from .shots import Shot

_MOST_THREADS = 6  # each has canvases of about 250 MB, of which it touches a part
_SHORTEST, _LONGEST = 4, 64  # shots in a batch, whose first has to draw the whole workpiece


class Store(Protocol):
    """Keeps pictures from run to run. Several threads use it at once."""

    def get(self, key: str) -> bytes | None: ...

    def put(self, key: str, content: bytes) -> None: ...


class Darkroom:
    """Use it in a `with`, at whose end what is not yet drawn is given up."""

    def __init__(self, scene: Scene, store: Store | None = None) -> None:
        self._scene, self._store = scene, store
        self._threads = min(os.cpu_count() or 1, _MOST_THREADS)
        self._pool = ThreadPoolExecutor(self._threads)
        self._own, self._closed = local(), Event()
        self._batches: list[Future[None]] = []
        self._wanted: set[Shot] = set()
        self._drawn: dict[Shot, bytes] = {}
        nearest()  # once, and not by each thread

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._pool.shutdown(cancel_futures=True)

    def add(self, shots: Iterable[Shot]) -> None:
        """Shots with one camera are drawn in a row, since they share most pixels."""
        by_camera: dict[Camera, list[Shot]] = {}
        for shot in shots:
            if shot not in self._wanted:
                self._wanted.add(shot)
                by_camera.setdefault(shot.panels[0].camera, []).append(shot)
        ordered = [shot for alike in by_camera.values() for shot in alike]
        length = max(_SHORTEST, min(_LONGEST, -(-len(ordered) // self._threads)))
        for start in range(0, len(ordered), length):
            self._batches.append(self._pool.submit(self._develop, ordered[start : start + length]))

    def finished(self, tell: Callable[[int, int], None] | None = None) -> dict[Shot, bytes]:
        """A PNG for each shot. While it waits, it tells how many are drawn, and of how many."""
        for batch in self._batches:
            while not batch.done():
                if tell:
                    tell(len(self._drawn), len(self._wanted))
                checkpoint()
                wait([batch], LONGEST_BLOCK)
            batch.result()
        return self._drawn

    def _develop(self, batch: list[Shot]) -> None:
        for shot in batch:
            if self._closed.is_set():
                return
            if self._store is None:
                picture = png(self._painted(shot))
            elif kept := self._store.get(key := shot_key(self._scene, shot)):
                picture = kept
            else:
                picture = png(self._painted(shot))
                self._store.put(key, picture)
            self._drawn[shot] = picture

    def _painted(self, shot: Shot) -> Array:
        canvases: dict[tuple[int, int], Canvas] = vars(self._own).setdefault("canvases", {})
        pictures = []
        for panel in shot.panels:
            camera = panel.camera
            if camera.size not in canvases:
                largest = canvases[max(canvases, key=prod)] if canvases else None
                canvases[camera.size] = Canvas(self._scene, camera.size, largest)
            canvas = canvases[camera.size]
            picture = canvas.paint(camera, panel.workpiece, panel.new, panel.shifts, panel.cut)
            for mark in panel.marks:
                mark(picture)
            draw_labels(picture, panel.labels, panel.cued)
            pictures.append(picture)
        whole = np.hstack(pictures) if len(pictures) > 1 else pictures[0]
        for mark in shot.marks:
            mark(whole)
        return whole


def developed(scene: Scene, shots: Iterable[Shot]) -> dict[Shot, bytes]:
    """A PNG for each."""
    with Darkroom(scene) as darkroom:
        darkroom.add(shots)
        return darkroom.finished()
