from itertools import product
from statistics import pstdev

import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.model.problem import Problem
from masp_cad.solver.bounds import smoothness_bound
from tests.solver.problems import line, task


def bound(times, stations):
    tasks = tuple(task(str(i), time) for i, time in enumerate(times))
    return smoothness_bound(Problem(tasks, line(stations)))


@pytest.mark.parametrize(
    ("times", "expected"), [([2, 2], 0), ([2, 2, 2], 1), ([10, 1, 1], 4), ([0.1] * 3, 0.05)]
)
def test_two_stations(times, expected):
    assert bound(times, 2) == pytest.approx(expected)


@given(st.lists(st.integers(0, 12), min_size=3, max_size=6), st.sampled_from([1, 0.1, 1 / 3]))
def test_no_sharing_beats_the_bound(units, unit):
    times = [count * unit for count in units]
    sharings = {
        tuple(sorted(sum(t for t, at in zip(times, way, strict=True) if at == k) for k in range(3)))
        for way in product(range(3), repeat=len(times))
    }
    assert bound(times, 3) <= min(map(pstdev, sharings)) + 1e-9
