"""The sweep's questions, answered by stepping with python-fcl and with OCCT booleans.

Both step only where the two parts' boxes meet, and stop at the first collision.
All times are processor seconds.
"""

import multiprocessing
from functools import cache
from io import BytesIO
from time import perf_counter, process_time

import fcl
import numpy as np
from OCP.BinTools import BinTools
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Trsf
from OCP.GProp import GProp_GProps
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shape

FCL_STEP = 0.5  # mm
FCL_LIMIT = 1.0  # seconds for one assembly
BOOLEAN_STEPS = 10
BOOLEAN_LIMIT = 1.0  # seconds for one query
LEAST_VOLUME = 1e-3  # mm³


def shape_of(brep: bytes) -> TopoDS_Shape:
    shape = TopoDS_Shape()
    BinTools.Read_s(shape, BytesIO(brep))
    return shape


def travel(scene, a: int, b: int, direction: np.ndarray) -> tuple[float, float]:
    """The distances between which the boxes of `a` and `b` meet, along the axes of either."""
    axes = np.concatenate([scene.turns[a].T, scene.turns[b].T, direction[None]])
    reach = sum(np.abs(axes @ scene.turns[s]) @ scene.halves[s] for s in (a, b))
    offset, speed = axes @ (scene.centres[b] - scene.centres[a]), axes @ direction
    speed = np.where(np.abs(speed) < 1e-12, 1e-12, speed)
    ends = np.sort([(offset - reach) / speed, (offset + reach) / speed], axis=0)
    return max(0.0, ends[0].max()), ends[1].min()


def fcl_stepping(scene, queries) -> tuple[float, np.ndarray]:
    """Seconds without building the trees, and the answers, on the sweep's own shrunk meshes.

    After FCL_LIMIT the query in hand counts as free, and the rest get no answer.
    """
    bvh = scene.bvh

    @cache
    def model(root: int) -> fcl.BVHModel:
        later = bvh.roots[bvh.roots > root]
        links = bvh.links[root : later.min() if len(later) else None]
        first, count = links[links[:, 1] > 0, 0].min(), links[:, 1].sum()
        corners = bvh.facets[first : first + count, :3].reshape(-1, 3)
        mesh = fcl.BVHModel()
        mesh.beginModel(int(count), len(corners))
        mesh.addSubModel(corners, np.arange(len(corners)).reshape(-1, 3))
        mesh.endModel()
        return mesh

    def placed(solid: int) -> fcl.CollisionObject:
        pose = fcl.Transform(scene.turns[solid].copy(), scene.shifts[solid].copy())
        return fcl.CollisionObject(model(int(scene.roots[solid])), pose)

    seconds, answers, request = 0.0, [], fcl.CollisionRequest()
    for a, b, direction in zip(*queries, strict=True):
        mover, obstacle, (near, far) = placed(a), placed(b), travel(scene, a, b, direction)
        steps = np.arange(near + FCL_STEP, far, FCL_STEP) if far > near else np.zeros(0)
        places = scene.shifts[a] + steps[:, None] * direction
        start, hit = process_time(), False
        deadline = perf_counter() + FCL_LIMIT - seconds
        for place in places:
            mover.setTranslation(place)
            if fcl.collide(mover, obstacle, request, fcl.CollisionResult()):
                hit = True
            if hit or perf_counter() > deadline:
                break
        seconds += process_time() - start
        answers.append(hit)
        if perf_counter() > deadline:
            break
    return seconds, np.array(answers)


def boolean_stepping(scene, breps: dict[int, bytes], queries) -> list[float]:
    """Seconds for each query, at most BOOLEAN_LIMIT. breps: by the root of a body's tree."""
    seconds = []
    for a, b, direction in zip(*queries, strict=True):
        near, far = travel(scene, a, b, direction)
        shares = (np.arange(BOOLEAN_STEPS if far > near else 0) + 0.5) / BOOLEAN_STEPS
        places = scene.shifts[a] + (near + shares * (far - near))[:, None] * direction
        mover = breps[scene.roots[a]], scene.turns[a], places
        seconds.append(_WORKER.ask(mover, (breps[scene.roots[b]], scene.turns[b], scene.shifts[b])))
    return seconds


class _Worker:
    """A process for the booleans, as only ending it stops one that runs long."""

    process = None

    def ask(self, mover, obstacle) -> float:
        if self.process is None:
            quick = "forkserver" in multiprocessing.get_all_start_methods()
            context = multiprocessing.get_context("forkserver" if quick else "spawn")
            context.set_forkserver_preload([__name__])
            self.pipe, far_end = context.Pipe()
            self.process = context.Process(target=_serve, args=(far_end,), daemon=True)
            self.process.start()
            far_end.close()
        self.pipe.send((mover, obstacle))
        self.pipe.recv()
        if self.pipe.poll(BOOLEAN_LIMIT):
            return self.pipe.recv()
        self.process.kill()
        self.process.join()
        self.process = None
        return BOOLEAN_LIMIT


_WORKER = _Worker()


def _serve(pipe) -> None:
    while True:
        (brep_a, turn_a, places), (brep_b, turn_b, shift_b) = pipe.recv()
        mover, obstacle = shape_of(brep_a), _placed(shape_of(brep_b), turn_b, shift_b)
        pipe.send("loaded")
        start = process_time()
        for place in places:
            common = BRepAlgoAPI_Common(_placed(mover, turn_a, place), obstacle)
            if common.IsDone():
                properties = GProp_GProps()
                BRepGProp.VolumeProperties_s(common.Shape(), properties)
                if properties.Mass() > LEAST_VOLUME:
                    break
        pipe.send(process_time() - start)


def _placed(shape: TopoDS_Shape, turn: np.ndarray, shift: np.ndarray) -> TopoDS_Shape:
    transform = gp_Trsf()
    transform.SetValues(*np.column_stack([turn, shift]).ravel())
    return shape.Moved(TopLoc_Location(transform))
