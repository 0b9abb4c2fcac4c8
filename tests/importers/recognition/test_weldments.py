import tomllib

import pytest

from samples.hardware import block, rod
from tests.importers.recognition.seen import ASKEW, Seen, bom_of


def tube(x, y, z):
    spans = [x, y, z]
    long = max(spans, key=lambda span: span[1] - span[0])
    return block(*spans) - block(*(s if s is long else (s[0] + 2, s[1] - 2) for s in spans))


def frame():
    return {
        "a": tube((0, 400), (0, 30), (0, 30)),
        "b": tube((0, 400), (270, 300), (0, 30)),
        "c": tube((0, 30), (30, 270), (0, 30)),
        "d": tube((370, 400), (30, 270), (0, 30)),
    }


def tub(z=0):
    return {
        "e": block((0, 300), (0, 200), (z, z + 2)),
        "f": block((0, 2), (0, 200), (z + 2, z + 200)),
        "g": block((298, 300), (0, 200), (z + 2, z + 200)),
        "h": block((2, 298), (0, 2), (z + 2, z + 200)),
        "i": block((2, 298), (198, 200), (z + 2, z + 200)),
    }


@pytest.mark.parametrize("turn", [None, ASKEW])
def test_a_frame_is_welded_but_not_its_load_or_a_plate_with_holes_in_line(turn):
    holes = rod(8, (0, 40), 50, 15) + rod(8, (0, 40), 50, 285)
    shapes = {name: shape - holes for name, shape in frame().items()}
    shapes["p"] = block((20, 80), (0, 300), (30, 33)) - holes
    shapes["k"] = block((150, 350), (0, 300), (30, 200))
    seen = Seen(shapes, turn)
    assert seen.weldments == [set("abcd")]
    assert len(seen.result.product.items) == 6


def test_sheets_are_welded_but_not_the_lid_that_shuts_a_part_in():
    shapes = tub() | {"l": block((0, 300), (0, 200), (200, 202))}
    seen = Seen(shapes | {"k": block((50, 150), (50, 150), (2, 100))})
    (weldment,) = seen.weldments
    assert "Left out of" in seen.found("weldment-guessed")[1].message
    assert len(weldment) == 5
    assert "k" not in weldment


def test_the_tree_parts_two_weldments_that_touch():
    assert Seen({"u": frame(), "v": tub(30)}).weldments == [set("abcd"), set("efghi")]


def test_slotted_profiles_are_not_welded():
    def profile(y):
        bar = block((0, 300), (y, y + 20), (0, 20))
        for dy, z in ((7, 0), (7, 14), (0, 7), (14, 7)):
            bar -= block((0, 300), (y + dy, y + dy + 6), (z, z + 6))
        return bar

    assert Seen({f"p{k}": profile(20 * k) for k in range(3)}).weldments == []


def test_a_pack_of_knives_is_not_welded():
    knives = {f"k{k}": block((40 + 3 * k, 43 + 3 * k), (0, 300), (30, 90)) for k in range(5)}
    assert Seen(frame() | knives).weldments == [set("abcd")]


def test_line_toml_undoes_and_forces_a_weldment():
    (finding,) = Seen(frame()).found("weldment-guessed")
    said = tomllib.loads(finding.message.partition("undoes it: ")[2])
    assert Seen(frame(), split=tuple(said["split"])).weldments == []
    forced = Seen(frame(), welded=(("a", "c"),))
    assert (forced.weldments, forced.found("weldment-guessed")) == ([{"a", "c"}], [])


@pytest.mark.parametrize(
    ("cells", "welded"), [("S235JR,make", True), ("PVC,make", False), ("S235JR,buy", False)]
)
def test_the_boms_material_and_structure_count(tmp_path, cells, welded):
    rows = "".join(f"{name},1,{cells}\n" for name in "abcd")
    bom = bom_of(tmp_path, "Name,Qty,Material,Make/Buy\n" + rows)
    assert bool(Seen(frame(), bom=bom).weldments) == welded


def test_a_group_that_is_named_a_weldment_is_one():
    lugs = {"a": block((0, 40), (0, 40), (0, 20)), "b": block((0, 20), (0, 40), (20, 50))}
    shapes = {"Schweissbaugruppe": lugs, "c": block((0, 40), (0, 40), (-20, 0))}
    assert Seen(shapes).weldments == [{"a", "b"}]
