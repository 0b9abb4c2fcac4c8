from dataclasses import replace

import numpy as np
import pytest

from masp_cad.model.errors import InfeasibleError
from masp_cad.solver.feasibility.order import feasible_order
from masp_cad.solver.feasibility.windows import station_windows
from masp_cad.solver.instance.arrays import to_arrays
from masp_cad.solver.instance.indexed import index_problem
from masp_cad.solver.sequencing.sequencer import Sequencer
from masp_cad.solver.swarm.cuts import best_cuts
from masp_cad.solver.swarm.decoder import STUCK, decode, new_work
from tests.solver.brute_force import least_changes, obeys_order
from tests.solver.problems import line, product, small_problem


def prepare(problem):
    indexed = index_problem(problem)
    order = feasible_order(indexed)
    rank = Sequencer(indexed, order).rank
    return indexed, order, to_arrays(indexed, rank, station_windows(indexed, order))


def test_whatever_is_decoded_or_cut_is_a_valid_plan():
    random, count = np.random.default_rng(0), 0
    for problem in map(small_problem, range(100)):
        try:
            indexed, order, arrays = prepare(problem)
        except InfeasibleError:
            continue
        ids, valid, work = [t.id for t in problem.tasks], least_changes(problem), new_work(arrays)
        splits = [best_cuts(indexed, arrays, order, [0.0] * len(ids))]
        for safe in (True, False) * 4:
            if decode(arrays, work, random.permutation(len(ids)), safe, 0.0) < STUCK:
                stations = range(len(problem.stations))
                splits.append(
                    [[t for t in work.sequence if work.station[t] == k] for k in stations]
                )
        for split in filter(None, splits):
            assert obeys_order(problem, [ids[task] for tasks in split for task in tasks])
            assert tuple(frozenset(ids[task] for task in tasks) for tasks in split) in valid
            count += 1
    assert count > 300


@pytest.mark.parametrize("stations", [1, 7, 200])
def test_geometry_alone_never_leads_to_a_dead_end(stations):
    _, _, arrays = prepare(replace(product(200), stations=line(stations)))
    random, work = np.random.default_rng(0), new_work(arrays)
    assert all(decode(arrays, work, random.permutation(200), True, 0.0) < STUCK for _ in range(30))
