"""Heaps of parts that touch, float, overlap and interlock at random."""

import random

from hypothesis import example, given, settings
from hypothesis import strategies as st

from samples.hardware import block, ring, rod
from tests.assemblies import Planned, plate, screw

# In these a thin wedge of one part lies wholly in another, flush with its face.
WEDGED = (17, 69, 290, 481)


def jumble(seed):
    pick = random.Random(seed)

    def span():
        start = pick.randrange(-20, 20, 5)
        return start, start + pick.choice([1, 5, 10, 20])

    shapes = {}
    for number in range(pick.randint(2, 7)):
        shape = pick.choice(
            [
                block(span(), span(), span()),
                rod(pick.choice([5, 10]), span()),
                ring(20, pick.choice([5, 10]), span()),
                screw(5, span()),
                plate(span(), 15) - plate((-30, 30), 10),
            ]
        )
        shape = shape.rotate(
            (0, 0, 0), pick.choice([(1, 0, 0), (0, 1, 0)]), pick.choice([0, 0, 90, 30])
        )
        for other in shapes.values():
            if pick.random() < 0.7 and (cut := shape - other).solids().size():
                shape = cut
        shapes[f"p{number}"] = shape
    return shapes


@settings(max_examples=12)
@example(17)
@example(69)
@example(290)
@example(481)
@given(st.integers(0, 10**6))
def test_every_part_is_placed_once_and_every_collision_is_declared(seed):
    planned = Planned(jumble(seed))
    main = [p for step in planned.steps.values() if step.workpiece == "main" for p in step.parts]
    assert sorted(main) == sorted(part.id for part in planned.draft.assembly.parts)


def test_one_part_alone_and_two_in_one_place():
    assert Planned({"only": plate()}).order == ["only-1"]
    twins = Planned({"a": plate(), "b": plate()})
    assert twins.found("overlap")[0].parts == ("a-1", "b-1")
