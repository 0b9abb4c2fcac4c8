import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.solver.paper.swaps import move, pull


@given(st.permutations(range(9)), st.permutations(range(9)))
def test_a_full_pull_reaches_the_goal_and_none_stays_put(start, goal):
    for strength, end in ((1.0, goal), (0.0, start)):
        position, velocity = np.array(start), np.zeros((9, 2), np.int64)
        scratch = np.zeros((2, 9), np.int64)
        count = pull(position, np.array(goal), strength, np.full(9, 0.5), velocity, 0, scratch)
        move(position, velocity, count)
        assert position.tolist() == end
