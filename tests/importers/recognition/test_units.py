"""What arrives as one piece, with no name to go by unless a test says so."""

import tomllib

import cadquery as cq
import pytest

from samples.hardware import block, ring, rod
from tests.assemblies import Planned, plate, screw
from tests.importers.recognition.seen import ASKEW, Seen, bom_of


def ball_bearing():
    track = cq.Workplane(obj=cq.Solid.makeTorus(14, 3)).translate((0, 0, 5))
    ball = cq.Workplane().sphere(3).translate((14, 0, 5))
    balls = {f"b{k}": ball.rotate((0, 0, 0), (0, 0, 1), 72 * k) for k in range(5)}
    rings = {"i": ring(26, 16, (0, 10)) - track, "o": ring(40, 30, (0, 10)) - track}
    return rings | balls | {"h": ring(30, 26, (9, 9.5))}


def around_bearing():
    return {"p": plate() + rod(16, (0, 30)), "s": ring(22, 16, (10, 14))}


def stepper():
    def slab(z):
        return block((-21.1, 21.1), (-21.1, 21.1), z) - rod(9, (-50, 0))

    return {
        "r": slab((-40, -30)) - rod(16, (-35, -30)) - rod(6, (-40, -36), 15, 15),
        "t": slab((-30, -10)),
        "f": slab((-10, 0)),
        "k": ring(16, 5, (-35, -30)),
        "x": rod(5, (-35, 20)),
        "v": screw(3, (0, 30)).mirror("XY").translate((15, 15, -6)),
    }


def around_stepper():
    mount = plate((0, 4)) - rod(23, (0, 4)) - rod(3.2, (0, 4), -15, 15)
    return {"m": mount, "n": screw(3, (-4, 4), -15, 15), "w": ring(14, 5, (8, 18))}


def carriage():
    def slab(x):
        return block(x, (-10, 10), (2, 10)) - block(x, (-4.5, 4.5), (0, 6.5))

    return {"c": slab((-15, 15)), "d": slab((15, 19)), "e": slab((-19, -15))}


def around_carriage():
    rail = block((-100, 100), (-4.5, 4.5), (0, 6.5)) - rod(3.5, (0, 7), 80) - rod(3.5, (0, 7), -80)
    return {"l": rail, "t": block((-20, 20), (-10, 10), (10, 14))}


def fan():
    wheel = rod(14, (2, 9))
    for k in range(5):
        wheel += block((0, 18), (-0.5, 0.5), (3, 8)).rotate((0, 0, 0), (0, 0, 1), 72 * k)
    wheel += ring(37, 35.6, (3, 8))
    return {"f": block((-20, 20), (-20, 20), (0, 10)) - rod(38, (2, 10)), "r": wheel}


def board():
    chips = {f"c{k}": block((6 * k - 15, 6 * k - 13 + k % 2), (0, 2), (1.6, 2.4)) for k in range(4)}
    return {"q": block((-25, 25), (-15, 15), (0, 1.6)), **chips}


CASES = {
    "bearing": (ball_bearing, around_bearing),
    "stepper": (stepper, around_stepper),
    "carriage": (carriage, around_carriage),
    "board": (board, lambda: {"m": plate()}),
}


@pytest.mark.parametrize("turn", [None, ASKEW])
@pytest.mark.parametrize("case", CASES)
def test_a_unit_is_found_in_a_flat_tree_and_takes_nothing_else(case, turn):
    own, others = (make() for make in CASES[case])
    seen = Seen(others | own, turn)
    assert seen.units == [set(own)]
    assert seen.kinds[next(iter(own))] == ("bearing" if case == "bearing" else "unit")


@pytest.mark.parametrize("grouped", [False, True])
def test_the_line_in_the_finding_undoes_a_unit(grouped):
    shapes = around_stepper() | ({"u": stepper()} if grouped else stepper())
    (finding,) = Seen(shapes).found("unit-guessed")
    said = tomllib.loads(finding.message.partition("line.toml: ")[2])
    assert Seen(shapes, split=tuple(said["split"])).units == []


def test_a_bearing_has_the_outline_of_the_whole_and_one_step():
    shapes = around_bearing() | ball_bearing()
    o = Seen(shapes).item["i"].outline
    assert (o.bore, o.outer, o.length) == pytest.approx((8, 20, 10), abs=0.05)
    assert Planned(shapes).order == ["p-1", "o-1-unit", "s-1"]


def test_a_bom_that_lists_the_pieces_wins(tmp_path):
    shapes = around_stepper() | stepper()
    bom = bom_of(tmp_path, "Name,Qty\n" + "".join(f"{name},1\n" for name in shapes))
    assert Seen(shapes, bom=bom).units == []


@pytest.mark.parametrize(("gap", "units"), [(0.4, [{"i", "o"}]), (0, [])])
def test_two_rings_are_a_bearing_only_with_a_running_gap(gap, units):
    rings = {"o": ring(22, 14 + gap, (0, 7)), "i": ring(14, 8, (0, 7))}
    assert Seen({"p": plate() + rod(8, (0, 20)), **rings}).units == units


def test_balls_in_a_made_race_are_fitted_one_by_one():
    shapes = around_bearing() | ball_bearing()
    shapes["o"] += block((19, 40), (-5, 5), (0, 10))
    assert Seen(shapes).units == []


def test_a_solid_stack_is_a_unit_only_when_it_is_named_as_bought():
    stack = {f"c{k}": block((0, 30), (0, 20), (6 * k, 6 * k + 6)) for k in range(3)}
    for name, units in (("g", []), ("Motor mount", []), ("Servomoteur", [set(stack)])):
        assert Seen({"m": plate(), name: stack}).units == units


def test_a_motor_with_its_pulley_is_no_unit():
    group = {"motor": block((-20, 20), (-20, 20), (0, 40)) + rod(5, (40, 46))}
    assert Seen({"m": plate(), "X motor": group | {"w": ring(30, 5, (40, 46))}}).units == []


def test_a_part_whose_bodies_pack_together_is_one_piece():
    body = (
        block((0, 30), (0, 20), (0, 20)) - rod(8.4, (17, 20), 15, 10) + rod(8, (17.2, 20), 15, 10)
    )
    seen = Seen({"m": plate(), "k": body})
    assert sorted(len(item.parts) for item in seen.result.product.items) == [1, 2]


def test_a_file_that_is_only_a_board_says_so_once():
    planned = Planned(board())
    assert (len(planned.order), len(planned.found("only-a-board"))) == (1, 1)
    assert not planned.found("unit-guessed")


def test_an_exploded_view_is_one_finding():
    seen = Seen({f"p{k}": plate((20 * k, 20 * k + 5), 40 - k) for k in range(6)})
    assert (len(seen.found("exploded-view")), seen.found("floating-part")) == (1, [])


def test_a_nameless_group_with_a_standard_size_is_a_unit():
    assert Seen({"m": plate(), "4711": fan()}).units == [set(fan())]


@pytest.mark.parametrize("scale", [1.0, 1.1])
def test_the_bodies_of_a_part_stay_one_piece_though_some_float(scale):
    frame = block((-20, 20), (-20, 20), (0, 10)) - rod(38, (1, 10))
    label, wheel = rod(16, (9.5, 10)), ring(36, 30, (2, 9)) + block((-16, 16), (-1, 1), (2, 9))
    bodies = cq.Workplane(obj=(frame + wheel + label).val().scale(scale))
    assert len(Seen({"m": plate(), "k": bodies}).result.product.items) == 2


def test_a_pattern_of_loose_bodies_is_taken_apart_and_declared():
    seen = Seen({"m": plate(), "k": rod(6, (0, 9), -20) + rod(6, (0, 9)) + rod(6, (0, 9), 20)})
    assert len(seen.result.product.items) == 4
    assert [finding.parts for finding in seen.found("multi-body")] == [("k-1",)]


def test_a_symmetrical_part_of_many_close_bodies_is_one_piece():
    posts = [block((x, x + 8), (-30, 30), (0, 60)) for x in (-38, 30)]
    bars = [block((-29.7, 29.7), (-30, 30), (z, z + 4)) for z in (0, 20, 40, 56)]
    seen = Seen({"m": plate(), "k": sum([*posts[1:], *bars], posts[0])})
    assert sorted(len(item.parts) for item in seen.result.product.items) == [1, 6]


def three_pieces(*names):
    pieces = block((0, 30), (0, 12), (0, 14)), rod(6, (14, 19), 8, 6), rod(4, (14, 17), 22, 6)
    return dict(zip(names, pieces, strict=True))


@pytest.mark.parametrize(
    "name", ["Limit switch", "SG90 v2", "Endschalter", "脚轮", "Toggle latch", "Omron D2F", "623zz"]
)
def test_a_group_that_is_named_as_bought_is_a_unit(name):
    assert Seen({"m": plate(), name: three_pieces("a", "b", "c")}).units == [{"a", "b", "c"}]


@pytest.mark.parametrize("name", ["4711", "Switch holder", "Motor shaft", "Left assembly"])
def test_a_group_that_is_named_otherwise_is_built(name):
    assert Seen({"m": plate(), name: three_pieces("a", "b", "c")}).units == []


def test_unlike_parts_that_share_one_name_are_a_unit():
    pieces = three_pieces("HS-85 (1)", "HS-85 (2)", "HS-85 (3)")
    assert Seen({"m": plate(), "4711": pieces}).units == [set(pieces)]


def test_a_close_case_is_one_question_whose_answer_works():
    shapes = {"m": plate(), "4711": three_pieces("Shell", "c", "d")}
    (question,) = Seen(shapes).found("unit-suggested")
    assert question.message.startswith("Does 4711 arrive as one piece?")
    said = tomllib.loads(question.message.partition("line.toml: ")[2])
    answered = Seen(shapes, units=tuple(said["units"]))
    assert (answered.units, answered.found("unit-suggested")) == ([set(shapes["4711"])], [])
