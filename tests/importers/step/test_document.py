import io

import numpy as np
import pytest
from OCP.BinTools import BinTools
from OCP.BRepBuilderAPI import BRepBuilderAPI_Copy, BRepBuilderAPI_MakeEdge
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf
from OCP.GProp import GProp_GProps
from OCP.TopoDS import TopoDS_Shape

from masp_cad.importers.step import limits
from masp_cad.importers.step.xcaf.shapes import compound_of, faces_of
from masp_cad.model.errors import InputError
from tests.importers.step.models import (
    Model,
    at,
    box,
    codes,
    is_watertight,
    read_here,
    sheet,
    single,
    volume,
)


def line():
    return BRepBuilderAPI_MakeEdge(gp_Pnt(), gp_Pnt(0, 0, 99)).Edge()


@pytest.fixture(params=["file", "memory"])
def read(request, tmp_path):
    if request.param == "memory":
        return Model.assembly
    return lambda model: read_here(model.write(tmp_path / "model.step"))


def test_repeated_names_and_sub_assemblies_each_get_their_place(read):
    model = Model()
    bolt = model.part("Bolt", box())
    joint = model.group("joint", (bolt, at(), "same"), (bolt, at(x=10), "same"))
    model.group("top", (joint, at()), (joint, at(z=50, turn=90)))
    assembly = read(model)
    assert [part.id for part in assembly.parts] == ["bolt-1", "bolt-2", "bolt-3", "bolt-4"]
    assert [part.groups for part in assembly.parts] == [("joint-1",)] * 2 + [("joint-2",)] * 2
    assert {(part.name, part.instance_name) for part in assembly.parts} == {("Bolt", "same")}
    assert len({part.product for part in assembly.parts}) == len(assembly.bodies) == 1
    assert np.allclose(assembly.parts[3].bbox, [(-2, 10, 50), (0, 11, 53)])
    assert np.allclose(assembly.groups[1].frame, [(0, 1, 0), (-1, 0, 0), (0, 0, 1)])
    assert (assembly.name, assembly.findings) == ("top", ())


def test_different_products_with_one_name_are_told_apart(read):
    model = Model()
    first, second = model.part("Part 1", box()), model.part("Part 1", box(size=(5, 5, 5)))
    model.group("top", (first, at()), (second, at(x=10)), (first, at(x=20)))
    a, b, c = read(model).parts
    assert a.product == c.product != b.product


def test_unnamed_components_never_take_occts_labels(read):
    model = Model()
    model.group("top", (model.part("", box()), at()), (model.part("", box(5)), at()))
    names = [part.name for part in read(model).parts]
    assert len(set(names)) in (1, 2) and len(names) == 2
    assert all(name.startswith("top ") for name in names)


def test_a_solid_beside_curves_is_one_part(read):
    model = Model()
    model.group("top", (model.part("nut", compound_of([box(), line()])), at()))
    assembly = read(model)
    assert [(part.name, part.groups) for part in assembly.parts] == [("nut", ())]
    assert codes(assembly) == ["construction-geometry"]


def test_one_product_with_many_solids_gives_a_part_for_each(read):
    assembly = read(single("gear", compound_of([box(), box(5), box(10)])))
    assert [part.name for part in assembly.parts] == [f"gear body {n}" for n in (1, 2, 3)]
    assert [part.bbox[0][0] for part in assembly.parts] == [0, 5, 10]


def test_a_multi_body_leaf_stays_whole(read):
    model = Model()
    model.group("top", (model.part("hinge", compound_of([box(), box(5)])), at(y=4)))
    (part,) = read(model).parts
    assert (part.name, len(part.bodies), part.bbox) == ("hinge", 2, ((0, 4, 0), (6, 6, 3)))


def test_bodies_of_the_root_are_split_and_those_of_a_sub_assembly_are_not():
    model = Model()
    pin = model.part("pin", box())
    inner = model.group("leg", (pin, at()), (model.part("", compound_of([box(2), box(4)])), at()))
    model.group("top", (inner, at()), (model.part("", compound_of([box(6), box(8)])), at()))
    assert [(part.name, len(part.bodies), part.groups) for part in model.assembly().parts] == [
        ("top body 1", 1, ()),
        ("top body 2", 1, ()),
        ("leg", 2, ("leg-1",)),
        ("pin", 1, ("leg-1",)),
    ]


def test_several_roots_are_all_read(read):
    model = single("left", box())
    model.part("right", box(5))
    assembly = read(model)
    assert (assembly.name, [part.name for part in assembly.parts]) == ("model", ["left", "right"])


def test_loose_faces_become_one_shell_with_a_finding(read):
    faces = [BRepBuilderAPI_Copy(face).Shape() for face in faces_of(box())]
    assembly = read(single("skin", compound_of([faces[0].Reversed(), *faces[1:]])))
    (body,) = assembly.bodies
    assert not body.solid and is_watertight(body)
    assert volume(body) == pytest.approx(6)
    assert [(f.code, f.parts) for f in assembly.findings] == [("no-solid", ("skin-1",))]


def test_a_construction_plane_is_left_out_and_reported(read):
    assembly = read(single("block", compound_of([box(), sheet()])))
    assert [(part.name, part.bbox) for part in assembly.parts] == [
        ("block", ((0, 0, 0), (1, 2, 3)))
    ]
    assert codes(assembly) == ["construction-geometry"]


def test_a_part_that_is_only_a_sheet_is_kept_and_one_without_geometry_is_named(read):
    model = Model()
    model.group("top", (model.part("label", sheet()), at()), (model.part("axis", line()), at()))
    assembly = read(model)
    assert [part.name for part in assembly.parts] == ["label"]
    assert codes(assembly) == ["no-solid", "no-geometry"]
    assert '"axis"' in assembly.findings[1].message


def test_a_mirror_is_baked_into_the_body_and_its_brep():
    mirror = gp_Trsf()
    mirror.SetMirror(gp_Ax2(gp_Pnt(0, 5, 0), gp_Dir(0, 1, 0)))
    model = Model()
    arm = model.part("arm", box(4))
    model.group("top", (arm, at()), (arm, mirror))
    assembly = model.assembly(keep_brep=True)
    part = assembly.parts[1]
    body = assembly.bodies[part.bodies[0]]
    assert np.allclose(part.bbox, [(4, 8, 0), (5, 10, 3)])
    assert np.linalg.det(part.placement) == pytest.approx(1)
    assert volume(body) == pytest.approx(6)
    outward = body.faces.origin - body.vertices.mean(axis=0)
    assert ((outward * body.faces.axis).sum(axis=1) > 0).all()
    shape, properties = TopoDS_Shape(), GProp_GProps()
    BinTools.Read_s(shape, io.BytesIO(body.brep))
    BRepGProp.VolumeProperties_s(shape, properties)
    assert properties.Mass() == pytest.approx(6)
    assert np.allclose(properties.CentreOfMass().Coord(), body.vertices.mean(axis=0))


def test_colours_are_srgb_from_the_product_or_the_largest_faces(read):
    model, shape = Model(), box(size=(1, 9, 9))
    whole, by_face = model.part("whole", box()), model.part("by face", shape)
    model.paint(whole, (0.2, 0.4, 0.6))
    for index, face in enumerate(faces_of(shape)):
        model.paint(
            model.shapes.AddSubShape(by_face, face), (0.5, 0, 0) if index < 2 else (0, 1, 0)
        )
    model.group("top", (whole, at()), (by_face, at()), (model.part("plain", box()), at()))
    colours = [part.colour for part in read(model).parts]
    assert colours == [(0.2, 0.4, 0.6), (0.5, 0, 0), None]


def test_names_in_memory_keep_their_script():
    assert single("Гайка 螺母", box()).assembly().parts[0].name == "Гайка 螺母"


def test_instances_are_counted_before_the_tree_is_expanded(monkeypatch):
    monkeypatch.setattr(limits, "MAX_INSTANCES", 20)
    model = Model()
    label = model.part("pin", box())
    for _ in range(5):
        label = model.group("level", (label, at()), (label, at(x=1)))
    with pytest.raises(InputError, match="more than 20 instances"):
        model.assembly()


def test_curves_alone_are_refused(read):
    with pytest.raises(InputError, match="no solids"):
        read(single("sketch", line()))
