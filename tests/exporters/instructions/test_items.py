from dataclasses import replace

import pytest

from masp_cad.exporters.instructions import balloons, item_numbers, line_instructions
from masp_cad.exporters.instructions.short_names import says_nothing, uncopied
from masp_cad.model.line import PartSettings
from masp_cad.revisions import changes_between
from masp_cad.revisions.item_numbers import with_earlier_items
from masp_cad.revisions.reprints import ITEMS
from samples.hardware import block, rod
from tests.assemblies import UP, Planned, screw
from tests.exporters.plans import plan_of, task

UUID = "3f2b8c1e-77aa-4c0d-9e21-5d6f0a1b2c3d"


def covered(*names):
    """A block, a plate and two screws."""
    holes = rod(5, (-20, 3)).translate((-40, 0, 0)) + rod(5, (-20, 3)).translate((40, 0, 0))
    base, lid = (block((-60, 60), (-40, 40), z) - holes for z in ((-30, 0), (0, 3)))
    screws = screw(5, (-17, 3), -40), screw(5, (-17, 3), 40)
    return dict(zip(names, (base, lid, *screws), strict=True))


def picks(plan):
    return [pick for station in line_instructions(plan).stations for pick in station.picks]


@pytest.mark.parametrize("name", ["Part 1", "SOLID064", UUID, "Body1", "Körper3", "零件1", "17"])
def test_names_that_say_nothing(name):
    assert says_nothing(name)
    assert not says_nothing(f"{name} lid")


@pytest.mark.parametrize("turn", [None, ((1, 2, 3), 40)])
def test_poor_names_give_way_to_shape_and_size_and_equal_parts_share_a_bin(turn):
    long = "socket head cap screw_am_B18.3.1M - 5 x 0.8 x 20 Hex SHCS -- 20NHX"
    plan = Planned(covered("Part 1", "Body7", "SOLID064", long), turn, base="Part 1").plan
    assert [(p.item, p.short_name, p.count) for p in picks(plan)] == [
        ("1", "block 120 × 80 × 30", 1),
        ("2", "plate 120 × 80 × 3", 1),
        ("3", "socket screw M5 × 20", 2),
    ]
    assert picks(plan)[1].name == "Body7"
    assert "SOLID064" in picks(plan)[2].name
    joint = line_instructions(plan).stations[0].instructions[-1]
    assert joint.text == "Fasten plate 120 × 80 × 3 [2] with 2 × socket screw M5 × 20 [3]."
    assert [run for run, is_item in balloons(joint.text) if is_item] == ["2", "3"]
    assert {each.item for each in joint.placements} == {"3"}


def test_different_parts_never_read_alike():
    def bar(length, y, hole=0):
        solid = block((0, length), (y, y + 10), (0, 10))
        return solid - rod(4, (0, 10)).translate((hole, y + 5, 0)) if hole else solid

    shapes = {"base": block((0, 200), (0, 200), (-10, 0))}
    shapes |= {"rail (1)": bar(100, 0), "rail (2)": bar(150, 20)}
    shapes |= {"Part 3": bar(80, 40, hole=10), "Part 4": bar(80, 60, hole=25)}
    assert sorted(pick.short_name for pick in picks(Planned(shapes, up=UP).plan)) == [
        "bar 80 × 10 × 10, type 1",
        "bar 80 × 10 × 10, type 2",
        "base",
        "rail, 100 mm",
        "rail, 150 mm",
    ]


def test_the_bom_gives_the_numbers_and_keeps_equal_shapes_apart(tmp_path):
    bom = tmp_path / "bom.csv"
    rows = "Pos,Part number,Name,Qty\n10,A-1,case,1\n20,A-2,lid,1\n35,A-3,steel,1\n,A-4,brass,1\n"
    bom.write_text(rows, "utf-8")
    plan = Planned(covered("case", "lid", "steel", "brass"), bom=bom, up=UP).plan
    assert {p.name: p.item for p in picks(plan)} == {
        "case": "10",
        "lid": "20",
        "steel": "35",
        "brass": "36",
    }


def test_a_number_that_two_parts_claim_goes_to_neither():
    plan = plan_of([task("a", item="1"), task("b", item="1"), task("c", item="2")])
    assert item_numbers(plan) == {"a": "3", "b": "4", "c": "2"}


def test_the_users_name_and_wording_are_honoured_in_any_language():
    parts = (
        PartSettings("lid", name="top plate", wording="Lower {part} gently onto {mate}"),
        PartSettings("s*", wording="Screw it down."),
    )
    plan = Planned(covered("case", "lid", "s1", "s2"), up=UP, parts=parts).plan
    _, lid, screws = line_instructions(replace(plan, language="de")).stations[0].instructions
    assert lid.text == "Lower top plate [2] gently onto case [1]"
    assert screws.lines == ("Screw it down.", "2 × s [3]")
    assert (picks(plan)[1].name, picks(plan)[1].short_name) == ("lid", "top plate")


def test_a_new_part_leaves_the_other_numbers_as_they_were():
    old = plan_of([task("a")], [task("b")])
    new = plan_of([task("a"), task("new")], [task("b")], parts=old.parts)
    kept = with_earlier_items(new, old, {"a": "a", "b": "b"})
    assert item_numbers(kept) == {"a": "1", "b": "2", "new": "3"}
    assert ITEMS in changes_between(old, new).stations[1].reasons
    assert ITEMS not in changes_between(old, kept).stations[1].reasons


def test_parts_of_one_shape_share_a_bin_unless_their_ratings_differ():
    names = "Motor 30:1", "Motor 50:1", "red cap", "green cap"
    cans = {name: block((12 * k - 30, 12 * k - 21), (0, 9), (0, 9)) for k, name in enumerate(names)}
    planned = Planned({"base": block((-40, 40), (-40, 40), (-9, 0)), **cans})
    (station,) = line_instructions(planned.plan).stations
    assert sorted(pick.count for pick in station.picks) == [1, 1, 1, 2]
    assert set(planned.found("shared-bin")[0].parts) == {"red-cap-1", "green-cap-1"}


@pytest.mark.parametrize(
    ("name", "plain"),
    [("T-nut M5:2", "T-nut M5"), ("pin :1 (2)", "pin"), ("Gearbox 5:1", "Gearbox 5:1")],
)
def test_the_number_of_a_copy_is_dropped_but_not_a_ratio(name, plain):
    assert uncopied(name) == plain
