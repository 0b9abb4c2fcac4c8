from itertools import product

import cadquery as cq
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

from masp_cad.importers.geometry import frames_along
from masp_cad.importers.geometry.kernels.bvh import build_bvh
from masp_cad.importers.geometry.scene import Scene
from masp_cad.importers.step.in_memory import assembly_from_memory
from masp_cad.model.assembly import Body, Faces, Part
from masp_cad.model.directions import AXES
from samples.hardware import block, ring, rod
from tests.assemblies import assembled, plate, screw


def blocked_in(scene, directions):
    """For each direction, whether the first part runs into the second."""
    scene.touches(*scene.near_pairs())
    result = []
    for direction in np.array(directions, dtype=float):
        movers = np.flatnonzero(scene.part_of == 0)
        frames = frames_along(np.tile(direction, (len(movers), 1)), scene.turns[movers])
        rows, b = scene.in_the_way(movers, frames)
        a, b = movers[rows[scene.part_of[b] == 1]], b[scene.part_of[b] == 1]
        result.append(bool(scene.blocked(a, b, np.tile(direction, (len(a), 1))).any()))
    return result


def free_ways(mover, other, clearance=0.1):
    assembly = assembled({"mover": mover, "other": other})
    scene = Scene(build_bvh(assembly.bodies, clearance), assembly.parts)
    hit = blocked_in(scene, list(AXES.values()))
    return {axis for axis, blocked in zip(AXES, hit, strict=True) if not blocked}


@pytest.mark.parametrize("diameter", [2, 20, 600])
def test_a_shaft_slides_in_a_bore_of_its_own_size(diameter):
    shaft = rod(diameter, (0, 50)).rotate((0, 0, 0), (0, 0, 1), 7)  # so that the facets cross
    assert free_ways(shaft, ring(diameter + 10, diameter, (10, 30))) == {"+z", "-z"}


def test_a_block_slides_along_a_slot_of_its_own_size():
    slot = plate() - block((-50, 50), (-5, 5), (-4, 0))
    assert free_ways(block((-5, 5), (-5, 5), (-4, 4)), slot) == {"+x", "-x", "+z"}


@pytest.mark.parametrize("thickness", [0.01, 0.1, 0.3])
def test_no_wall_is_too_thin_to_block(thickness):
    wall = block((300, 300 + thickness), (-50, 50), (-50, 50))
    assert free_ways(rod(2, (0, 2)), wall) == set(AXES) - {"+x"}


def test_a_thin_wall_blocks_between_parts_that_overlap_at_rest():
    tapped = plate() - rod(4.2, (-10, 0)) + block((38, 40), (-5, 5), (0, 60))
    assert free_ways(rod(5, (-8, 4)), tapped) == {"+z"}
    assert free_ways(rod(5, (-8, 4)), tapped + block((-9, 40), (-5, 5), (60, 60.05))) == set()


def test_a_small_pip_on_a_large_part_blocks():
    table = block((0, 3000), (0, 2000), (-20, 0)) + rod(1, (0, 0.4), 2500, 1000)
    assert free_ways(block((100, 900), (600, 1400), (0, 50)), table) == {"-x", "+y", "-y", "+z"}


def test_a_narrow_shoulder_blocks_and_a_rub_within_the_clearance_does_not():
    bore = ring(40, 20, (0, 10))
    assert free_ways(rod(20, (0, 12)) + rod(20.5, (12, 15)), bore) == {"+z"}
    assert free_ways(rod(20, (0, 12)) + rod(20.08, (12, 15)), bore) == {"+z", "-z"}
    assert free_ways(rod(20, (0, 12)) + rod(20.5, (12, 15)), bore, clearance=0.4) == {"+z", "-z"}


@pytest.mark.parametrize("tip", [-6, -10, -16])
def test_a_nominal_screw_leaves_its_tap_drill_hole_head_first(tip):
    assert free_ways(screw(5, (tip, 0)), plate() - rod(4.2, (-10, 0))) == {"+z"}


def test_a_screws_undercut_does_not_lock_it():
    undercut = screw(4, (-8, 0)) - ring(5, 3.72, (-1, 0))
    assert free_ways(undercut, plate((-2, 0)) - rod(3.2, (-10, 0))) == {"+z"}


def test_a_block_sunk_into_a_plate_cannot_go_on_through_it():
    assert "-z" not in free_ways(block((-5, 5), (-5, 5), (-0.3, 10)), plate())


def test_a_corner_that_is_partly_buried_cannot_be_pushed_further_in():
    slab = block((-9, 9), (-9, 9), (0, 8)).rotate((0, 0, 0), (0, 1, 0), 30)
    assert "+z" not in free_ways(block((0, 7), (-1, 1), (-0.5, 0.5)), slab)


@pytest.mark.parametrize("side", [1, -1])
def test_an_open_sheet_blocks_from_both_sides(side):
    assembly = cq.Assembly(name="product")
    assembly.add(rod(2, (5 * side, 7 * side)).val(), name="mover")
    assembly.add(cq.Face.makePlane(30, 30), name="sheet")
    cad = assembly_from_memory(assembly)
    scene = Scene(build_bvh(cad.bodies, 0.1), cad.parts)
    assert blocked_in(scene, [(0, 0, -side), (0, 0, side)]) == [True, False]


def test_an_open_sheet_blocks_when_it_moves_edge_first():
    assembly = cq.Assembly(name="product")
    assembly.add(cq.Face.makePlane(30, 30), name="sheet")
    assembly.add(block((20, 25), (-5, 5), (-5, 5)).val(), name="stop")
    assembly.add(block((-40, -20), (-5, 5), (-5, 0)).val(), name="slide")
    sheet, stop, slide = (cad := assembly_from_memory(assembly)).parts
    bvh, ways = build_bvh(cad.bodies, 0.1), [(1, 0, 0), (-1, 0, 0)]
    assert blocked_in(Scene(bvh, [sheet, stop]), ways) == [True, False]
    assert blocked_in(Scene(bvh, [sheet, slide]), ways) == [False, False]


def hull_body(points):
    hull = ConvexHull(points)
    corners = points[hull.simplices]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    inward = (normals * hull.equations[:, :3]).sum(axis=1) < 0
    triangles = np.where(inward[:, None], hull.simplices[:, ::-1], hull.simplices).astype(np.int32)
    faces = Faces(np.zeros(1, np.int32), np.zeros((1, 3)), np.zeros((1, 3)), np.zeros(1))
    return Body(points, triangles, np.zeros(len(triangles), np.int32), faces, True)


def deepest(a, b, direction, travel):
    """The largest ball that two convex solids share as `a` moves, by linear programming."""
    a, b = ConvexHull(a).equations, ConvexHull(b).equations
    rows = np.block(
        [
            [a[:, :3], -(a[:, :3] @ direction)[:, None], np.ones((len(a), 1))],
            [b[:, :3], np.zeros((len(b), 1)), np.ones((len(b), 1))],
        ]
    )
    bounds = [(None, None)] * 3 + [(0, travel), (None, None)]
    return -linprog([0, 0, 0, 0, -1], rows, -np.r_[a[:, 3], b[:, 3]], bounds=bounds).fun


@given(st.integers(0, 2**32 - 1))
def test_the_sweep_agrees_with_an_exact_solution(seed):
    random = np.random.default_rng(seed)
    bodies, parts, placed = [], [], []
    for name, shift in (("a", 0), ("b", 28)):
        pose = np.eye(4)
        pose[:3, :3], pose[0, 3] = Rotation.random(rng=random).as_matrix(), shift
        sizes = random.uniform(0.3, 4, (2, 3))
        clouds = [random.normal(size=(30, 3)) * size + random.uniform(-5, 5, 3) for size in sizes]
        rows = (len(bodies), len(bodies) + 1)
        bodies += map(hull_body, clouds)
        parts.append(Part(name, name, name, rows, pose, ((0, 0, 0), (0, 0, 0))))
        placed.append([cloud @ pose[:3, :3].T + pose[:3, 3] for cloud in clouds])
    directions = random.normal((1, 0, 0), 0.35, (5, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    assume(all(deepest(a, b, directions[0], 0) < 0 for a, b in product(*placed)))
    found = blocked_in(Scene(build_bvh(bodies, 0.02), parts), directions)
    for direction, blocked in zip(directions, found, strict=True):
        depth = max(deepest(a, b, direction, 500) for a, b in product(*placed))
        if not 0 <= depth <= 0.02:
            assert blocked == (depth > 0)


def test_a_batch_gives_the_answers_of_its_single_questions():
    assembly = assembled({"mover": rod(2, (0, 2)), "other": block((5, 9), (-60, -3), (-60, 60))})
    scene = Scene(build_bvh(assembly.bodies, 0.1), assembly.parts)
    directions = np.array([d for d in product((-1.0, 0.0, 1.0), repeat=3) if any(d)])
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    batch = scene.blocked(np.zeros(26, int), np.ones(26, int), directions)
    assert batch.tolist() == [x > 0 > y for x, y, _ in directions]
