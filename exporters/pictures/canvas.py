"""Layers of pixels that keep the workpiece from one picture to the next."""

import numpy as np

from masp_cad.model.assembly import Floats, Ints

from . import raster, shading
from .camera import Camera
from .colours import TONES, nearest
from .meshes import Array
from .raster import Layer, Scratch
from .scene import Scene

NO_PARTS = np.empty(0, np.int32)
_FINE = 2  # pictures are drawn this much larger and averaged, for smooth edges
_WHOLE = np.array([0.0, 0.0, np.inf])


class Canvas:
    """One thread uses it at a time.

    It shares the layers that are blank between pictures with `beside`, if those are large enough.
    """

    def __init__(self, scene: Scene, size: tuple[int, int], beside: "Canvas | None" = None) -> None:
        self._scene = scene
        shape = _FINE * size[1], _FINE * size[0]
        self._work = _layer(shape)
        self._new: Layer
        self._ghost: Layer
        if beside and beside._new.depth.size >= self._work.depth.size:
            self._new, self._ghost = _part_of(beside._new, shape), _part_of(beside._ghost, shape)
        else:
            self._new, self._ghost = _layer(shape), _layer(shape)
        self._scratch = _scratch(scene, shape)
        self._picture = np.zeros(size[::-1], np.uint8)
        self._camera: Camera | None = None
        self._cut: Floats | None = None
        self._drawn: Ints = NO_PARTS

    def paint(
        self,
        camera: Camera,
        workpiece: Ints,
        new: Ints = NO_PARTS,
        shifts: Floats | None = None,
        cut: Floats | None = None,
    ) -> Array:
        """With `shifts` (n, 3), the new parts stand that far off, and leave ghosts in their seats.

        `cut` (2, 3) is a point and a normal: on that side, the workpiece is cut away.
        """
        grown = np.array_equal(workpiece[: len(self._drawn)], self._drawn)
        if camera is not self._camera or cut is not self._cut or not grown:
            shading.clear(self._work)
            self._picture.fill(0)
            self._drawn = NO_PARTS
        added = np.sort(workpiece[len(self._drawn) :])
        self._camera, self._cut, self._drawn = camera, cut, workpiece
        matrix = camera.matrix(_FINE)
        boxes = self._scene.boxes(added, camera.view)
        order = np.argsort(-boxes[:, 1, 2], kind="stable")  # near ones first, to fill less
        plane = _WHOLE if cut is None else _on_screen(cut, matrix)
        self._draw(self._work, added[order[camera.meets(boxes)[order]]], matrix, plane=plane)
        shading.resolve(self._work, TONES[0], nearest(), self._picture)
        picture = self._picture.copy()
        if len(new):
            self._draw(self._new, new, matrix, shifts)
            if shifts is not None:
                self._draw(self._ghost, new, matrix)
            shading.overlay(self._work, self._new, self._ghost, TONES, nearest(), picture)
            shading.clear(self._new)
            shading.clear(self._ghost)
        return picture

    def _draw(
        self,
        layer: Layer,
        rows: Ints,
        matrix: Floats,
        shifts: Floats | None = None,
        plane: Floats = _WHOLE,
    ) -> None:
        shifts = np.zeros((len(rows), 3)) if shifts is None else shifts
        raster.draw(self._scene.meshes, rows, shifts, matrix, plane, layer, self._scratch)
        shading.shade(layer)


class Probe:
    """A coarse depth map of a small region, to learn what is in the way there."""

    SIZE = 64, 64

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._layer, self._scratch = _layer(self.SIZE), _scratch(scene, self.SIZE)

    def depths(self, camera: Camera, workpiece: Ints, beyond: float) -> Array:
        """In pixels from the camera's centre, of the parts that come nearer than `beyond` mm."""
        boxes = self._scene.boxes(workpiece, camera.view)
        near = camera.meets(boxes) & (boxes[:, 1, 2] > beyond)
        rows = workpiece[near][np.argsort(-boxes[near, 1, 2])]  # near ones first, to fill less
        shading.clear(self._layer)
        shifts, meshes = np.zeros((len(rows), 3)), self._scene.meshes
        raster.draw(meshes, rows, shifts, camera.matrix(), _WHOLE, self._layer, self._scratch)
        return self._layer.depth


def _layer(shape: tuple[int, int]) -> Layer:
    depth = np.full(shape, raster.FAR, np.float32)
    tag, normal = np.zeros(shape, np.int32), np.zeros(shape, np.int32)
    return Layer(depth, tag, normal, np.zeros(shape, np.uint8), _tiles(shape))


def _part_of(blank: Layer, shape: tuple[int, int]) -> Layer:
    count = shape[0] * shape[1]
    depth, tag, normal, tone = (each.ravel()[:count].reshape(shape) for each in blank[:4])
    return Layer(depth, tag, normal, tone, _tiles(shape))


def _tiles(shape: tuple[int, int]) -> Array:
    return np.zeros([(length >> raster.TILE_BITS) + 1 for length in shape], np.uint8)


def _scratch(scene: Scene, shape: tuple[int, int]) -> Scratch:
    return Scratch(np.empty((scene.most_vertices, 3)), np.empty((3, 4)), np.zeros(shape, np.int8))


def _on_screen(cut: Floats, matrix: Floats) -> Floats:
    point, normal = matrix[:, :3] @ cut[0] + matrix[:, 3], matrix[:, :3] @ cut[1]
    return np.asarray(np.array([-normal[0], -normal[1], normal @ point]) / normal[2])
