"""CadQuery objects and DataFrames in, DataFrames and CadQuery objects out."""

import cadquery as cq
import pandas as pd
import pytest
from OCP.BRep import BRep_Tool
from OCP.TopLoc import TopLoc_Location

import masp_cad
from masp_cad.importers.step.in_memory import assembly_from_memory
from samples.hardware import block, rod


def jig(named=True):
    peg = rod(8, (-5, 10)).val()
    plate = block((-30, 30), (-20, 20), (-10, 0)) - rod(8, (-5, 0), -15) - rod(8, (-5, 0), 15)
    pegs = cq.Assembly(name="pegs", loc=cq.Location((15, 0, 0)))
    pegs.add(peg, name="peg" if named else None)
    pegs.add(peg, name="peg:2" if named else None, loc=cq.Location((-30, 0, 0)))
    return cq.Assembly(name="jig" if named else None).add(plate, name="<plate>").add(pegs)


@pytest.fixture(scope="module")
def result():
    bom = pd.DataFrame(
        {
            "Part number": ["007", "P-2"],
            "Name": ["<plate>", "peg"],
            "Qty": [1, 2],
            "Time (s)": [None, 2.5],
        }
    )
    return masp_cad.plan(jig(), bom.set_index("Part number"), stations=2)


def test_the_result_gives_tables(result):
    assert result.steps[["name", "time", "estimated"]].to_numpy().tolist() == [
        ["<plate>", 3.2, True],
        ["peg", 2.5, False],
        ["peg", 2.5, False],
    ]
    assert result.parts["part_number"].tolist() == ["007", "P-2", "P-2"]
    assert result.stations["time"].tolist() == [5.7, 2.5]
    assert set(result.rules["before"]) == {"plate-1"}
    assert "estimated-times" in set(result.findings["code"])
    assert "Place &lt;plate&gt; [1] on the bench" in result._repr_html_()


def test_the_assembly_at_a_step_has_the_parts_so_far_in_their_places(result):
    assert [child.name for child in result.assembly_at(10).children] == ["plate-1"]
    built, original = result.assembly_at("30").toCompound(), jig().toCompound()
    assert built.Volume() == pytest.approx(original.Volume())
    assert built.Center().toTuple() == pytest.approx(original.Center().toTuple(), abs=1e-6)
    with pytest.raises(masp_cad.InputError, match="from 10 to 30"):
        result.assembly_at(15)


def test_a_file_gives_the_same_steps_and_shapes(result, tmp_path):
    jig().export(str(tmp_path / "jig.step"))
    from_file = masp_cad.plan(tmp_path / "jig.step", stations=2)
    assert from_file.parts["bbox"].tolist() == result.parts["bbox"].tolist()
    assert len(from_file.assembly_at(20).children) == 2


def test_a_shape_tree_is_planned_and_left_untouched():
    tree = jig().toCompound()
    planned = masp_cad.plan(tree.wrapped, stations=1)
    assert len(planned.parts) == 3
    assert masp_cad.check(planned, tree) == []
    assert not any(BRep_Tool.Triangulation_s(f.wrapped, TopLoc_Location()) for f in tree.Faces())


def test_unnamed_parts_get_the_same_names_every_time():
    plans = [masp_cad.plan(jig(named=False), stations=1).plan for _ in range(2)]
    assert (plans[0].product, plans[0].stations) == (plans[1].product, plans[1].stations)


@pytest.mark.parametrize(("assembly", "bom"), [(42, None), (cq.Assembly(), None), (jig(), [1])])
def test_other_objects_are_refused(assembly, bom):
    with pytest.raises(masp_cad.InputError):
        masp_cad.plan(assembly, bom, stations=1)


@pytest.mark.parametrize("name", ["Fuß", "Винт М4", "内六角螺钉", "𠮷", "Ã©", "100%41 a/b"])
def test_names_keep_their_letters(name):
    group = cq.Assembly(name=f"{name} 1").add(rod(8, (0, 10)), name=name)
    assembly = assembly_from_memory(cq.Assembly(name=f"{name} 2").add(group))
    assert [part.name for part in assembly.parts] == [name]
    assert f"{name} 1" in [each.name for each in assembly.groups]
    assert assembly.name == f"{name} 2"
