import numpy as np

from masp_cad.solver.swarm import minimise

WANTED = np.arange(12) % 3 == 0


def wrong(position):
    return float(((position > 0.5) != WANTED).sum())


def test_the_swarm_sets_more_keys_right_than_chance_does():
    start = np.full(12, 0.2)
    assert wrong(minimise(wrong, start, 120)) == 0
    assert wrong(minimise(wrong, start, 120, guided=False)) > 0


def test_one_try_is_the_start_and_no_more_are_made_than_asked_for():
    start, tried = np.full(12, 0.2), []
    assert (minimise(wrong, start, 1) == start).all()
    minimise(lambda position: tried.append(1) or wrong(position), start, 7)
    assert len(tried) == 7
