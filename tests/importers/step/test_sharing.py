"""Solids that are read alone, by several processes or from the cache, give the same assembly."""

import random
import re
from contextlib import ExitStack, chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pytest

from masp_cad.importers.step import cached, cached_step, read_step, reading_ahead, sharing
from masp_cad.importers.step.child import read_apart
from masp_cad.importers.step.reader import Child, Reading
from masp_cad.importers.step.text.graph import EntityGraph, IrregularText
from masp_cad.importers.step.text.solids import Solids
from masp_cad.importers.step.text.sources import find_sources
from masp_cad.importers.step.text.staging import stage
from masp_cad.importers.step.xcaf import transfer
from masp_cad.importers.step.xcaf.shapes import compound_of
from masp_cad.model.errors import InputError
from tests.importers.step.models import box, edit, pair, read_here, single

FACE = rb"#(\d+) = ADVANCED_FACE"
RED_FACE = b"""#9001=STYLED_ITEM('',(#9002),#%b);#9002=PRESENTATION_STYLE_ASSIGNMENT((#9003));
#9003=SURFACE_STYLE_USAGE(.BOTH.,#9004);#9004=SURFACE_SIDE_STYLE('',(#9005));
#9005=SURFACE_STYLE_FILL_AREA(#9006);#9006=FILL_AREA_STYLE('',(#9007));
#9007=FILL_AREA_STYLE_COLOUR('',#9008);#9008=DRAUGHTING_PRE_DEFINED_COLOUR('red');
#9009=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#9001),#9010);
#9010=GEOMETRIC_REPRESENTATION_CONTEXT('','',3);"""


@pytest.fixture
def path(tmp_path):
    return pair().write(tmp_path / "top.step")


@pytest.fixture
def apart(tmp_path, monkeypatch):
    """What the child does with a cache: the assembly, and how many solids it had to read."""
    read, real = [], transfer.read_solid
    monkeypatch.setattr(transfer, "read_solid", lambda file: read.append(file) or real(file))

    def run(path):
        read.clear()
        sources, _ = find_sources(path)
        with TemporaryDirectory() as folder, chdir(folder):
            stage(sources, Path())
            return content(read_apart(path.stem, 1, tmp_path / "cache")), len(read)

    return run


def content(value):
    """Comparable with ==."""
    if isinstance(value, np.ndarray):
        return value.dtype, (value.round(9) + 0).tolist()
    if hasattr(value, "__dict__"):
        return {key: content(each) for key, each in vars(value).items() if key != "timings"}
    return [*map(content, value)] if isinstance(value, tuple) else value


def add(path, entities):
    return edit(path, b"DATA;", b"DATA;\n" + entities)


def shuffle(path, seed):
    """Other numbers, another order and other line breaks, as in a new export."""
    chance = random.Random(seed)
    head, data, tail = re.split(rb"(?<=DATA;)|(?=ENDSEC;\s*END-ISO)", path.read_bytes())
    numbers = chance.sample(range(1, 10**6), 10**4)
    data = re.sub(rb"#(\d+)(?!')", lambda match: b"\r\n#%d" % numbers[int(match[1])], data)
    entities = data.split(b";")[:-1]
    chance.shuffle(entities)
    path.write_bytes(head + b";".join(entities) + b";\n" + tail)
    return path


def test_any_number_of_workers_gives_what_reading_whole_does(samples):
    step = samples / "gearbox" / "gearbox.step"
    whole = content(read_here(step))
    assert content(read_step(step, workers=1)) == whole
    assert content(read_step(step, workers=3)) == whole


@pytest.mark.parametrize("name", ["as1-pe-203/as1_pe_203.stp", "box-sides-inch/box_sides.STEP"])
def test_public_files_come_apart_unchanged(data, apart, name):
    assembly, read = apart(data / "cad" / name)
    assert read >= 5
    assert assembly == content(read_here(data / "cad" / name))


def test_a_warm_and_a_damaged_cache(path, apart, tmp_path):
    whole = content(read_here(path))
    assert apart(path) == (whole, 2)
    assert apart(path) == (whole, 0)
    first, second = (tmp_path / "cache").iterdir()
    sound = first.read_bytes()
    for damaged in (b"", sound[:-1], sound[:-9] + b"\1" + sound[-8:], second.read_bytes()):
        first.write_bytes(damaged)
        assert apart(path) == (whole, 1)
    assert apart(path) == (whole, 0)


@pytest.mark.parametrize("seed", range(3))
def test_numbers_order_and_names_do_not_bear_on_the_cache(path, apart, seed):
    apart(add(path, RED_FACE % re.search(FACE, path.read_bytes())[1]))
    edit(path, b"ADVANCED_FACE(''", b"ADVANCED_FACE('100% = a'")
    edit(path, b"MANIFOLD_SOLID_BREP(''", b"MANIFOLD_SOLID_BREP('hub'")
    assert apart(shuffle(path, seed)) == (content(read_here(path)), 0)


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        (b",3.))", b",4.))", 1),
        (b"SI_UNIT(.MILLI.,.METRE.)", b"SI_UNIT(.CENTI.,.METRE.)", 2),
        (b"LENGTH_MEASURE(1.E-07)", b"LENGTH_MEASURE(1.E-03)", 2),
        (b"'red'", b"'blue'", 1),
        (b"(0.,0.,10.)", b"(0.,0.,20.)", 0),
    ],
)
def test_a_revision_reads_only_the_solids_that_changed(path, apart, old, new, changed):
    before, _ = apart(add(path, RED_FACE % re.search(FACE, path.read_bytes())[1]))
    assert before["parts"][0]["colour"] == [1, 0, 0]
    assert apart(edit(path, old, new)) == (content(read_here(path)), changed)


def test_equal_solids_are_read_once_and_stay_different_bodies(tmp_path, apart):
    path = single("twins", compound_of([box(), box()])).write(tmp_path / "twins.step")
    assembly, read = apart(path)
    assert (len(assembly["bodies"]), read) == (2, 1)
    assert assembly == content(read_here(path))


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (rb"(MANIFOLD_SOLID_BREP\('',)#\d+", rb"\1$"),
        (rb"(CLOSED_SHELL\('',\()#\d+,", rb"\1"),
        (rb"(CLOSED_SHELL\('',\(#\d+),[^)]*", rb"\1"),
        (rb"(VERTEX_POINT\('',)#\d+", rb"\1#9999"),
        (rb"(VERTEX_POINT\('',)", rb"\1,,("),
        (rb"(ADVANCED_FACE\(')", rb"\1Bob's"),
        (rb"= PLANE", rb"= PLANK"),
        (rb"SHAPE_DEFINITION_REPRESENTATION(?![^$]*= SHAPE_DEFINITION_REP)", rb"UNKNOWN"),
    ],
)
def test_damage_has_the_same_result_as_in_the_whole_file(path, apart, pattern, replacement):
    damaged, count = re.subn(pattern, replacement, path.read_bytes(), count=1)
    assert count
    path.write_bytes(damaged)
    assert apart(path)[0] == content(read_here(path))


def test_a_complaint_about_a_solid_names_its_line_in_the_file(path):
    edit(path, b"VERTEX_POINT('',", b"VERTEX_POINT('',,,(", 1)
    findings = read_step(path).findings
    assert "step-faults" in [finding.code for finding in findings]
    assert findings == read_step(path, keep_brep=True).findings


def test_a_solid_whose_face_is_used_elsewhere_stays_in_the_tree(path, tmp_path):
    add(path, b"#9001=OPEN_SHELL('',(#%b));" % re.search(FACE, path.read_bytes())[1])
    stage(find_sources(path)[0], tmp_path)
    solids = Solids((tmp_path / "0.stp").read_bytes())
    assert len(solids.files()) == 1
    assert solids.tree(without=solids.files()).count(b"ADVANCED_FACE") == 6 + 1


@pytest.mark.parametrize("kind", [b"SHAPE", b"GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE"])
def test_few_of_a_sketchs_curves_are_read_and_the_note_stays(path, apart, tmp_path, kind):
    holder = rb"#(\d+) = ADVANCED_BREP_SHAPE_REPRESENTATION\('',\((#\d+),[^)]*\),(#\d+)"
    solid, origin, context = re.search(holder, path.read_bytes()).groups()
    sets = range(9100, 9300, 10)
    curves = "".join(
        f"#{n}=GEOMETRIC_CURVE_SET('',(#{n + 1}));#{n + 1}=CIRCLE('',{origin.decode()},{n}.);"
        for n in sets
    )
    items = b",".join([origin, *(b"#%d" % n for n in sets)])
    add(path, curves.encode() + b"#9001=%b_REPRESENTATION('',(%b),%b);" % (kind, items, context))
    add(path, b"#9002=SHAPE_REPRESENTATION_RELATIONSHIP('','',#%b,#9001);" % solid)
    assembly, read = apart(path)
    assert (assembly, read) == (content(read_here(path)), 2)
    assert [finding["code"] for finding in assembly["findings"]] == ["construction-geometry"]
    stage(find_sources(path)[0], tmp_path)
    solids = Solids((tmp_path / "0.stp").read_bytes())
    assert solids.tree(without=solids.files()).count(b"CIRCLE") == 4


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"#1=A(#2);",
        b"#1=A();#1=B();",
        b"#1=A(1 2);",
        b"#1=A('it's');#2=B('it's');",
        b"#1=A()#2=B();",
        b"#1=A();B();",
        b"#1=A();#2",
        b"#1=A(#);",
        b"#99999999999999999999=A();",
        b"#1=A();ENDSEC;DATA;#2=B();",
    ],
)
def test_unclean_text_is_not_taken_apart(data):
    file = b"ISO-10303-21;HEADER;ENDSEC;DATA;%bENDSEC;END-ISO-10303-21;"
    assert len(EntityGraph(file % b"#1=A('#3;''',#2); #2 = B();")) == 2
    with pytest.raises(IrregularText):
        EntityGraph(file % data)


def test_only_much_work_that_can_be_shared_gets_more_processes(monkeypatch):
    monkeypatch.setattr(sharing.os, "sched_getaffinity", lambda _: range(8), raising=False)
    counts = [[], [50_000] * 10, [10**8, 1000], [10**6] * 3, [10**6] * 100]
    assert [*map(sharing.worker_count, counts)] == [1, 1, 1, 3, 8]


def test_progress_counts_the_shapes_and_can_cancel(path):
    heard = []

    def cancel(stage):
        heard.append(stage)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), ExitStack() as stack:
        reading = Reading(path, find_sources(path), Child(stack))
        reading.result(cancel)
    assert re.fullmatch(r"Reading top\.step: [012] of 2 shapes", *heard)
    assert reading._process.poll() is not None
    assert not reading._folder.exists()


def test_reading_ahead_serves_only_the_file_as_it_is(path, tmp_path, monkeypatch):
    monkeypatch.setenv("MASP_CAD_CACHE", str(tmp_path / "cache"))
    started, real = [], Reading.__init__
    monkeypatch.setattr(Reading, "__init__", lambda *a, **k: started.append(1) or real(*a, **k))
    with reading_ahead(path):
        assert len(started) == 1
        assert cached_step(path)[0].parts[1].name == "pin"
    with reading_ahead(path):
        assert len(started) == 1
        assert cached_step(edit(path, b"'pin'", b"'peg'"))[0].parts[1].name == "peg"
    with reading_ahead(tmp_path / "absent.step"), pytest.raises(InputError, match="no such file"):
        cached_step(tmp_path / "absent.step")


def test_a_child_that_starts_before_its_files_is_used_or_ended(path, tmp_path, monkeypatch):
    monkeypatch.setenv("MASP_CAD_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(cached, "LARGE", 0)
    children, real = [], Child.__init__
    monkeypatch.setattr(Child, "__init__", lambda *a, **k: children.append(a[0]) or real(*a, **k))
    for _ in ("read", "cached"):
        assert content(cached_step(path)[0]) == content(read_here(path))
    path.write_bytes(b"no STEP file")
    with reading_ahead(path):
        assert len(children) == 3
        assert all(each.process.poll() is not None for each in children)
        assert not any(each.folder.exists() for each in children)
