from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.importers.step import load_assembly, save_assembly
from masp_cad.model.assembly import Assembly
from tests.importers.step.models import Model, at, box, sheet


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    model = Model()
    inner = model.group("узел", (model.part("pin", box()), at(x=3, turn=30)))
    model.paint(inner, (0.1, 0.2, 0.3))
    model.group("top", (inner, at(turn=10)), (model.part("label", sheet()), at()))
    assembly = replace(model.assembly(keep_brep=True), files=("a/b.stp",))
    path = tmp_path_factory.mktemp("store") / "assembly.cache"
    save_assembly(assembly, path)
    return assembly, path


def fields(assembly):
    bodies, parts = [*map(vars, assembly.bodies)], [*map(vars, assembly.parts)]
    return {**vars(assembly), "bodies": bodies, "parts": parts}


def test_everything_comes_back(saved):
    assembly, path = saved
    loaded = load_assembly(path)
    np.testing.assert_equal(fields(loaded), fields(assembly))
    assert loaded.parts[0].bbox == assembly.parts[0].bbox
    assert loaded.bodies[0].triangles.dtype == np.int32


def test_an_assembly_without_bodies(tmp_path):
    save_assembly(Assembly("none", (), ()), tmp_path / "none")
    assert load_assembly(tmp_path / "none").bodies == ()


@given(st.floats(0, 0.999), st.booleans())
def test_damage_raises_value_error_or_changes_nothing(saved, where, cut):
    assembly, path = saved
    data = bytearray(path.read_bytes())
    index = int(where * len(data))
    data[index] ^= 0xFF
    path.with_suffix(".bad").write_bytes(data[:index] if cut else data)
    try:
        loaded = load_assembly(path.with_suffix(".bad"))
    except ValueError:
        return
    np.testing.assert_equal(fields(loaded), fields(assembly))
