import json
import re
from contextlib import suppress
from dataclasses import fields, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from masp_cad.importers.settings import read_line, write_template
from masp_cad.importers.settings.schema import LineFile
from masp_cad.model.errors import InputError
from masp_cad.model.line import Line, Options, PartSettings, RuleSettings
from masp_cad.model.problem import Station

CLEAN = """\
product = "Getriebe für Förderer"
stations = 3
objective = "cycle"
up = "+y"
tool_change_time = 2.5
leave_out = ["jig"]
together = [["a", "b"]]

[[station]]
id = "1"
tools = ["press"]

[[part]]
match = "Gehäuse"
kind = "screw"
direction = "-z"
"""
TYPED = """\
Product = "Getriebe für Förderer "
STATIONS = "3"
objective = "Cycle"
up = "Y"
"Tool change time" = "2,5"
leave-out = "jig"
together = ["a", "b"]

[Station]
ID = 1
tools = "press"

[[PART]]
match = ["Gehäuse"]
kind = "SCREW"
direction = [0, 0, "-2,0"]
"""


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **keywords):
        (tmp_path / "line.toml").write_bytes(text.encode(encoding))
        return read_line(tmp_path / "line.toml", **keywords)

    return read


def test_values_arrive(read, tmp_path):
    assert read(CLEAN) == Line(
        file=str(tmp_path / "line.toml"),
        product="Getriebe für Förderer",
        up=(0, 1, 0),
        tool_change_time=2.5,
        leave_out=("jig",),
        together=(("a", "b"),),
        stations=(Station("1", tools=("press",)),),
        parts=(PartSettings("Gehäuse", kind="screw", direction=(0, 0, -1)),),
        options=Options(stations=3, objective="cycle"),
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_loosely_typed_file_reads_as_the_clean_one(read, encoding):
    assert read(TYPED.replace("\n", "\r\n"), encoding) == read(CLEAN)


def test_no_break_spaces_are_spaces(read):
    assert read(CLEAN.replace(" ", "\xa0")) == read(CLEAN)


def test_lists_of_selectors_multiply(read):
    line = read('[[rule]]\nbefore = ["a", "b"]\nafter = "c"\n[[Rule]]\nbefore = 1\nafter = 2')
    assert line.rules == (RuleSettings("a", "c"), RuleSettings("b", "c"), RuleSettings("1", "2"))


def test_defaults_fill_only_what_is_left_out(read):
    defaults = Line(tool_change_time=7, direction_change_time=8)
    line = read("tool_change_time = 0", defaults=defaults)
    assert (line.tool_change_time, line.direction_change_time) == (0, 8)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tackt = 3", "unknown key 'tackt'; did you mean 'takt'?"),
        ('[[part]]\nmatch = "a"\ntol = "b"', "[[part]] 1: unknown key 'tol'; did you mean 'tools'"),
        ('[[station]]\nid = "a"\ntakt = 3', "it belongs at the top of the file"),
        ('[[stations]]\nid = "a"', "write [[station]]"),
        ('[[part]]\nmatch = "a"\n[[part]]\ntime = 1', "[[part]] 2: the key 'match' is missing"),
        ("[[part]]\nmatch = []", "[[part]] 1, match: must not be empty"),
        ('[[part]]\nmatch = "a"\ntime = -1', "[[part]] 1, time: must be greater than or equal"),
        ("\ntakt = 2,5", "line 2: not valid TOML"),
        ("base = housing", "put text in quotes"),
        ("takt = nan", "takt: expected a number"),
        ("takt = true", "takt: expected a number, found true"),
        ("takt = 1\nTakt = 2", "'takt' is given twice"),
        ("stations = 2.5", "stations: expected a whole number"),
        ("up = [0, 0, 0]", "up: expected an axis"),
        ('objective = "fast"', "expected one of 'smooth', 'cycle'"),
        ('[bom]\ndecimal = ";"', "bom.decimal: expected one of"),
        ('[[station]]\nid = "a"\n[[station]]\nid = "A"', "[[station]] 2: 'A' is given twice"),
        ('tables = "none.xlsx"', "tables: there is no file"),
        pytest.param("units = " + "[" * 5000, "nested too deeply", id="deep"),
    ],
)
def test_errors_name_file_place_and_cause(read, text, message):
    with pytest.raises(InputError, match=r"line\.toml: .*" + re.escape(message)):
        read(text)


def test_the_template_changes_nothing_as_it_is(tmp_path):
    path = write_template(tmp_path)
    assert replace(read_line(path), file="line.toml") == Line()


def test_the_template_uncommented_sets_every_field(read, tmp_path):
    text = re.sub(r"(?m)^# ", "", write_template(tmp_path).read_text("utf-8"))
    (tmp_path / "capabilities.xlsx").write_text("Part,Time\nseal,4\n", "utf-8")
    line = read(text)
    assert set(re.findall(r"(?m)^\[*(\w+)", text)) >= set(LineFile.model_fields)
    for record in (line, line.options, line.bom):
        unset = {field.name for field in fields(record) if not getattr(record, field.name)}
        assert unset <= {"lenient"}  # sync sets that one


def test_the_template_never_overwrites(tmp_path):
    (tmp_path / "line.toml").write_text("mine", "utf-8")
    with pytest.raises(InputError, match="exists already"):
        write_template(tmp_path / "line.toml")
    assert (tmp_path / "line.toml").read_text("utf-8") == "mine"


SCALARS = st.one_of(st.booleans(), st.integers(), st.floats(), st.text(max_size=5))
VALUES = st.recursive(SCALARS, lambda inner: st.lists(inner, max_size=3), max_leaves=4)


@settings(max_examples=200)
@given(st.integers(0, CLEAN.count("\n")), st.sampled_from(list(LineFile.model_fields)), VALUES)
def test_any_edit_gives_a_line_or_an_input_error(tmp_path_factory, row, key, value):
    rows = CLEAN.split("\n")
    key = rows[row].split(" = ")[0] if " = " in rows[row] and row % 2 else key
    rows[row] = f"{key} = {json.dumps(value).replace('NaN', 'nan').replace('Infinity', 'inf')}"
    path = tmp_path_factory.getbasetemp() / "edited.toml"
    path.write_text("\n".join(rows), "utf-8")
    with suppress(InputError):
        assert isinstance(read_line(path), Line)
