import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.importers.replay.spans import merged, strike


@pytest.mark.parametrize(
    ("mover", "fixed", "expected"),
    [
        ([(0, 5)], [(5, 9)], 5),
        ([(5, 9)], [(0, 5)], None),
        ([(0, 5)], [(900, 900.01)], 900),
        ([(0, 5)], [(5, 5)], 5),
        ([(0, 5)], [(0, 0)], None),
        ([(0, 5)], [(-5, 0.1)], None),
        ([(0, 20)], [(-5, 10)], None),
        ([(0, 20)], [(15, 30)], 15),
        ([(0, 20)], [(-5, 10), (50, 52)], 50),
        ([(0, 0.1)], [(0, 5)], None),
        ([(0, 5)], [(4.9, 5)], None),
        ([(0, 0.1)], [(0.01, 5)], None),
        ([(0, 0.1)], [(0.06, 5)], 0.06),
        ([(0, 0.1)], [(0, 5), (9, 9.01)], 9),
        ([(0, 0)], [(0, 5)], 0),
    ],
)
def test_strike(mover, fixed, expected):
    assert strike(mover, fixed, 0.2) == expected


cells = st.sets(st.integers(0, 12), min_size=1)


@given(cells, cells)
def test_agrees_with_stepping_through_whole_cells(mover, fixed):
    counts = [len({cell + travel for cell in mover} & fixed) for travel in range(14)]
    spans = [merged((cell, cell + 1) for cell in part) for part in (mover, fixed)]
    assert (strike(*spans, 0.2) is None) == (counts == sorted(counts, reverse=True))
