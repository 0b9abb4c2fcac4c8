"""Each quick search finds just what trying everything would."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from masp_cad.importers.geometry import Blocking, Scene, build_bvh, contacts, frames_along, parallel
from masp_cad.importers.geometry.tolerances import SAME_DIRECTION
from samples.hardware import block, ring
from tests.assemblies import assembled


@pytest.fixture(scope="module")
def cad():
    return assembled({"bar": block((0, 30), (0, 4), (0, 6)), "ring": ring(16, 9, (0, 3))})


def scattered(cad, seed, count=150):
    """Many copies on a grid, in a few turns, so that some pairs are alike."""
    random, parts = np.random.default_rng(seed), []
    turns = [np.eye(3), *Rotation.random(2, random_state=seed).as_matrix()]
    for k in range(count):
        placement = np.eye(4)
        placement[:3, :3], placement[:3, 3] = turns[k % 3], 15 * random.integers(0, 12, 3)
        parts.append(replace(cad.parts[k % 2], placement=placement))
    return Scene(build_bvh(cad.bodies, 0.1), parts), random


@pytest.mark.parametrize("seed", range(3))
def test_blockers_are_those_of_sweeping_every_pair(cad, seed):
    scene, random = scattered(cad, seed)
    count = len(scene)
    blocking = Blocking(scene, np.arange(count).reshape(-1, 1))
    a, b = np.nonzero(~np.eye(count, dtype=bool))
    for d in 0, 5, blocking.direction(random.normal(size=3)):
        blocking.sweep((i, d) for i in range(count))
        hit = scene.blocked(a, b, np.tile(blocking.vectors[d], (len(a), 1)))
        assert hit.any()
        for i in range(count):
            assert blocking.blockers(i, d) == sum(1 << j for j in b[hit & (a == i)].tolist())


def test_a_window_may_hold_every_solid(cad):
    scene, _ = scattered(cad, 0)
    rows, found = scene.within(np.full((2, 3), -1e4), np.full((2, 3), 1e4))
    assert (rows * len(scene) + found).tolist() == list(range(2 * len(scene)))


def test_alike_queries_get_the_answers_that_they_would_get_alone(cad):
    scene, _ = scattered(cad, 1)
    movers, up = np.arange(len(scene)), np.tile((0.0, 0.0, 1.0), (len(scene), 1))
    a, b = scene.in_the_way(movers, frames_along(up, scene.turns))
    a, b = a[a != b], b[a != b]
    alone = [scene.blocked(a[k : k + 1], b[k : k + 1], up[:1])[0] for k in range(len(a))]
    assert scene.blocked(a, b, up[a]).tolist() == alone
    assert len(scene._moves(a, b, up[a])[0]) < len(a)


@pytest.mark.parametrize("seed", range(3))
def test_loose_pieces_try_the_nearest_boxes(cad, seed):
    scene, random = scattered(cad, seed, 60)
    piece_of = random.integers(0, 25, len(scene))
    low, high = scene.extents(np.eye(3))
    expected = []
    for piece in np.unique(piece_of):
        own, rest = np.flatnonzero(piece_of == piece), np.flatnonzero(piece_of != piece)
        apart = np.maximum(low[own, None] - high[rest], low[rest] - high[own, None]).clip(0)
        order = np.linalg.norm(apart, axis=2).argsort(axis=None, kind="stable")
        tried = order[: contacts.NEAREST_TRIED * min(len(own), 8)]
        expected += zip(own[tried // len(rest)], rest[tried % len(rest)], strict=True)
    found = contacts._nearest(scene, piece_of, np.arange(len(scene)))
    assert list(zip(*found, strict=True)) == expected


def test_near_directions_are_one_and_others_are_not(cad):
    scene, random = scattered(cad, 0, 2)
    blocking = Blocking(scene, np.arange(2).reshape(-1, 1))
    for unit, aside, _ in Rotation.random(300, random_state=random).as_matrix():
        row = blocking.direction(unit)
        assert blocking.vectors[row ^ 1] == pytest.approx(-unit)
        assert blocking.direction(-unit + 0.95 * SAME_DIRECTION * aside) == row ^ 1
        assert blocking.direction(unit + 1.05 * SAME_DIRECTION * aside) > row


def test_a_comb_with_more_teeth_than_a_bundle_keeps_is_measured_in_full():
    def forced_through(teeth):
        comb = block((-2, 0), (0, 10), (0, 2 * teeth))
        for k in range(teeth):
            comb = comb.union(block((0, 10), (0, 10), (2 * k, 2 * k + 1)))
        cad = assembled({"plug": block((1, 9), (1, 9), (-101, -1)), "comb": comb})
        scene = Scene(build_bvh(cad.bodies, 0.1), cad.parts)
        up = np.array([(0.0, 0.0, 1.0)])
        return scene.interference(np.array([0]), np.array([1]), up, np.array([0.8]))[0, 0]

    for teeth in 5, 12, 13, 20:
        assert forced_through(teeth) == pytest.approx(7.9 * 7.9 * teeth, rel=0.01)


@pytest.mark.parametrize("cores", [1, 2, 5])
def test_threads_keep_the_order_and_pass_on_a_fault(cores, monkeypatch):
    monkeypatch.setattr(parallel, "CORES", cores)
    assert parallel.in_threads(str, range(500)) == [str(k) for k in range(500)]
    with pytest.raises(ZeroDivisionError):
        parallel.in_threads(lambda k: 1 / (k - 300), range(500))
