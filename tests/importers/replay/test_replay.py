import subprocess
from dataclasses import replace
from itertools import permutations

import cadquery as cq
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from masp_cad.importers.replay.moves import Piece
from masp_cad.importers.replay.parallel import collisions
from masp_cad.importers.replay.plan import replay_assembly
from masp_cad.importers.step import read_step
from masp_cad.model.plan import PlanPart
from samples.hardware import block, ring, rod
from tests.importers.replay.plans import DOWN, UP, move, plan_of

PLATE = block((-20, 20), (-20, 20), (-10, 0))
CUBE = block((-5, 5), (-5, 5), (0, 10))
SCREW = rod(5, (-8, 0)) + rod(8.5, (0, 5))
LEVEL = (0, 0, 0)


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    """Every shape in one file, because each read starts a process."""
    shapes = {"plate": PLATE, "cube": CUBE, "lid": PLATE.translate((0, 0, 20))}
    for number, (fixed, mover, *_) in enumerate(CASES.values()):
        shapes |= {f"fixed{number}": fixed, f"mover{number}": mover}
    product = cq.Assembly(name="product")
    for name, shape in shapes.items():
        product.add(cq.Workplane().add(shape).val().copy(), name=name)
    path = tmp_path_factory.mktemp("replay") / "product.step"
    product.export(str(path))
    assembly = read_step(path, keep_brep=True)
    assert sorted(part.name for part in assembly.parts) == sorted(shapes)
    return assembly


def pick(stock, **names):
    parts = {part.name: part for part in stock.parts}
    return replace(stock, parts=tuple(replace(parts[name], id=id) for id, name in names.items()))


def pair(stock, case):
    number = list(CASES).index(case)
    return pick(stock, fixed=f"fixed{number}", mover=f"mover{number}")


def faces(shape, selector):
    return cq.Shell.makeShell(shape.faces(selector).vals())


def hits(assembly, along, turn=LEVEL, **fields):
    """Whether the mover collides, once the whole product is turned by this rotation vector."""
    pose = np.eye(4)
    pose[:3, :3] = Rotation.from_rotvec(turn).as_matrix()
    parts = tuple(replace(part, placement=pose @ part.placement) for part in assembly.parts)
    assembly, along = replace(assembly, parts=parts), tuple(pose[:3, :3] @ along)
    plan = plan_of(assembly, move("fixed"), move("mover", along=along), **fields)
    found = replay_assembly(plan, assembly)
    assert all("hits fixed" in violation for violation in found)
    return bool(found)


WIDE = block((-900, 900), (-900, 900), (-10, 0))
PIN = rod(1, (20, 23), 611, -377)
TAPPED = PLATE - rod(4.2, (-10, 0))
BALL = cq.Workplane().sphere(5)
# fixed, mover, and whether the mover collides coming down and coming up
CASES = {
    "resting": (PLATE, CUBE, False, True),
    "sliding fit": (PLATE - rod(10, (-10, 0)), rod(10, (-30, 30)), False, False),
    "spline fit": (PLATE - rod(10, (-10, 0)), rod(10, (-30, 30)).val().toNURBS(), False, False),
    "rubs 0.15": (PLATE - rod(9.7, (-10, 0)), rod(10, (-40, -30)), False, False),
    "rubs 0.25": (PLATE - rod(9.5, (-10, 0)), rod(10, (-40, -30)), True, False),
    "thin wall": (block((-9, 9), (-9, 9), (500, 500.2)), CUBE, True, False),
    "two foils": (
        block((0, 9), (0, 9), (0.02, 0.04)),
        block((0, 9), (0, 9), (0, 0.02)),
        True,
        False,
    ),
    "undercut 0.14": (TAPPED, SCREW - ring(6, 4.72, (-1, 0)), False, True),
    "undercut 0.35": (TAPPED, SCREW - ring(6, 4.3, (-4, 0)) + rod(5, (-14, -8)), True, True),
    "thin fin": (PLATE, block((0, 0.05), (-5, 5), (-30, -20)), True, False),
    "small pin": (PIN, WIDE, True, False),
    "pin in its hole": (PIN, WIDE - rod(1, (-10, 0), 611, -377), False, False),
    "crossed wires": (
        block((-700, 900), (0, 0.5), (5, 6)).rotate((0, 0, 0), UP, 31),
        block((-300, 800), (0, 0.5), (0, 1)).rotate((0, 0, 0), UP, -52),
        True,
        False,
    ),
    "hoops cross": (
        ring(400, 399, (5, 6)).translate((30, 9, 0)),
        ring(400, 399, (0, 1)),
        True,
        False,
    ),
    "balls graze": (BALL.translate((7.92, 5.94, 30)), BALL, False, False),
    "balls clip": (BALL.translate((7.68, 5.76, 30)), BALL, True, False),
    "nominal screw": (TAPPED, SCREW, False, True),
    "sunk box": (PLATE, CUBE.translate((0, 0, -2)), False, True),
    "sunk under a roof": (
        block((-9, 9), (-9, 9), (-9, 30)) - block((-8, 9), (-9, 9), (4, 29)),
        CUBE,
        True,
        True,
    ),
    "sheet": (faces(PLATE, ">Z"), CUBE, False, True),
    "sheet edge-on": (PLATE, faces(CUBE, ">X"), False, True),
    "open box": (faces(block((-9, 9), (-9, 9), (0, 20)), "not >X"), CUBE, True, True),
    "closed shells": (TAPPED.shells().val(), SCREW.shells().val(), False, True),
}


@pytest.mark.parametrize("case", CASES)
@settings(max_examples=3)
@example(turn=LEVEL)
@given(turn=st.tuples(*[st.floats(0.1, 3)] * 3))
def test_known_answers_however_the_product_is_turned(stock, case, turn):
    assembly = pair(stock, case)
    assert (hits(assembly, DOWN, turn), hits(assembly, UP, turn)) == CASES[case][2:]


def test_a_screw_cannot_come_in_sideways(stock):
    assert hits(pair(stock, "nominal screw"), (1, 0, 0))


def test_the_plans_clearance_sets_the_depth(stock):
    assert hits(pair(stock, "rubs 0.15"), DOWN, clearance=0.05)


@given(st.floats(0, 6.28), st.sampled_from([0, 0.1, 0.17, 0.23, 0.3, 2]))
def test_a_pin_blocks_once_it_is_off_its_hole(stock, angle, offset):
    assembly = pair(stock, "pin in its hole")
    pin, plate = assembly.parts
    placement = pin.placement.copy()
    placement[:2, 3] += offset * np.cos(angle), offset * np.sin(angle)
    assembly = replace(assembly, parts=(replace(pin, placement=placement), plate))
    assert hits(assembly, DOWN) == (offset > 0.2)


@pytest.fixture(scope="module")
def stack(stock):
    return pick(stock, plate="plate", cube="cube", lid="lid")


def test_a_violation_names_step_parts_and_place(stack):
    (found,) = replay_assembly(plan_of(stack, move("plate"), move("lid"), move("cube")), stack)
    words, place = found.split(" at ")
    assert words == "station S1, step 30: cube, moving along -z, hits lid"
    x, y, z = map(float, place.strip("()").split(","))
    assert max(abs(x), abs(y)) <= 5 and z == 10


def test_a_waiver_exempts_only_its_pair(stack):
    for through, count in (("lid", 0), ("plate", 1)):
        plan = plan_of(stack, move("plate"), move("lid"), move("cube", through=[through]))
        assert len(replay_assembly(plan, stack)) == count


def test_a_sub_assembly_is_built_apart_and_moves_as_one(stack):
    def violations(cube, both):
        steps = move("lid", onto="top"), move("cube", along=cube, onto="top")
        plan = plan_of(stack, move("plate"), *steps, move("lid", "cube", along=both))
        return [found.split(" at ")[0].split(": ")[1] for found in replay_assembly(plan, stack)]

    assert violations(UP, DOWN) == []
    assert violations(DOWN, DOWN) == ["cube, moving along -z, hits lid"]
    assert violations(UP, UP) == [f"{p}, moving along +z, hits plate" for p in ("lid", "cube")]


def test_the_plan_and_the_file_must_hold_the_same_parts(stack):
    plan = plan_of(stack, move("plate"), move("cube"))
    assert replay_assembly(plan, stack) == ["no step fits lid to the product"]
    plan = replace(plan, parts=tuple(part for part in plan.parts if part.id != "lid"))
    assert replay_assembly(plan, stack) == ["lid is in the STEP file but not in the plan"]
    plan = replace(plan, left_out=("lid",))
    assert replay_assembly(replace(plan, parts=(*plan.parts, PlanPart("glue", ""))), stack) == []
    ghost = PlanPart("ghost", "", bbox=plan.parts[0].bbox)
    found = replay_assembly(replace(plan, parts=(*plan.parts, ghost)), stack)
    assert found == ["ghost is in the plan but not in the STEP file"]
    shifted = tuple(replace(part, bbox=((-5, -5, 0), (5, 5, 10))) for part in plan.parts)
    (found,) = replay_assembly(replace(plan, parts=shifted), stack)
    assert found.startswith("plate has another size or place")


@pytest.mark.parametrize("along", [None, (0, 0, 0), (float("nan"), 0, 1)])
def test_a_part_needs_a_direction(stack, along):
    plan = plan_of(stack, move("plate"), move("cube", along=along), move("lid"))
    assert replay_assembly(plan, stack) == ["station S1, step 20: cube has no direction to move in"]


def test_bodies_of_one_part_are_replayed_apart(stack):
    plate, cube = (next(p for p in stack.parts if p.id == name) for name in ("plate", "cube"))
    assembly = replace(stack, parts=(replace(plate, id="both", bodies=plate.bodies + cube.bodies),))
    parts = tuple(
        PlanPart(part.id, "", bbox=part.bbox, cad_id="both", cad_body=body)
        for body, part in enumerate((plate, cube))
    )
    plan = plan_of(assembly, move("plate"), move("cube"), parts=parts)
    assert replay_assembly(plan, assembly) == []
    lost = replay_assembly(replace(plan, parts=parts[:1]), assembly)
    assert lost == ["body 2 of both is in the STEP file but not in the plan"]
    assert replay_assembly(replace(plan, parts=parts[:1], left_out=("both.2",)), assembly) == []
    assert (
        replay_assembly(plan_of(assembly, parts=(), left_out=("both.1", "both.2")), assembly) == []
    )
    assert replay_assembly(plan_of(assembly, move("cube"), move("plate"), parts=parts), assembly)


def test_a_second_process_gives_the_same_answers(stack, monkeypatch):
    pieces = [Piece(row, part.bodies) for row, part in enumerate(stack.parts)]
    queries = [(a, b, DOWN) for a, b in permutations(pieces, 2)]
    alone = collisions(stack, 0.2, queries)
    assert sum(hit is not None for hit in alone) == 3

    def finished(*arguments, start=subprocess.Popen, **options):
        child = start(*arguments, **options)
        assert child.wait() == 0
        return child

    monkeypatch.setattr(subprocess, "Popen", finished)  # so that the child's answers are used
    assert collisions(stack, 0.2, queries, patience=0) == alone


def test_real_bolts_pass_their_spline_holes_but_their_heads_do_not(data):
    path = data / "cad" / "as1-oc-214" / "as1-oc-214.stp"
    assembly = read_step(path, keep_brep=True)
    first = [move(part.id) for part in assembly.parts if part.name == "plate"]
    bolts = [part.id for part in assembly.parts if part.name == "bolt"]
    moves = [move(bolt, along=way) for bolt, way in zip(bolts, [DOWN, UP] * 3, strict=True)]
    found = [
        text
        for text in replay_assembly(plan_of(assembly, *first, *moves), assembly)
        if "hits" in text
    ]
    assert [text.split(": ")[1].split(",")[0] for text in found] == bolts[1::2]
