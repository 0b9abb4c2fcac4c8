"""line.toml keeps its comments and layout, however it was written."""

import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.editor.line_document import LineDocument
from masp_cad.importers.settings import write_template
from masp_cad.model.line import Mark, SavedSequence

TYPED = """\
# Our line
Leave-Out = "label"   # not ours
flexible = [
    "belt",  # toothed
    "hose",
]

# The press
[[Part]]
match = "bearing"
Time = 4  # measured

# The rules
[[rule]]
before = "a"
after = "b"
"""
SEQUENCE = SavedSequence({"S 1": ("@a-1",)}, ("@a-1",), 60.5)
MARKS = [Mark("@a-1", 'a "b"', "0f", ((0.0, 0.0, 0.0), (1.0, 2.5, 3.0)))]


def test_only_what_is_changed_changes():
    document = LineDocument(TYPED)
    assert document.text() == TYPED
    document.put("leave_out", ["label", "@x-1"])
    document.put("flexible", ["belt"])
    document.put("stations", 3)
    document.update("part", 0, {"time": 5.0})
    document.add("step", {"match": "@x-1", "notes": "n"})
    wanted = TYPED.replace('"label"', '["label", "@x-1"]').replace("Time = 4", "Time = 5")
    wanted = wanted.replace('    "hose",\n]\n', "]\nstations = 3\n")
    assert document.text() == wanted + '\n[[step]]\nmatch = "@x-1"\nnotes = "n"\n'


def test_entries_of_one_name_stay_where_they_were_typed():
    text = TYPED + '\n# The seal\n[[Part]]\nmatch = "seal"\n'
    document = LineDocument(text)
    document.update("part", 1, {"time": 2})
    assert document.text() == text + "time = 2\n"


def test_removing_an_entry_keeps_the_heading_of_the_next():
    document = LineDocument(TYPED)
    document.remove("part", [0])
    assert "# The rules\n[[rule]]" in document.text()
    assert "part" not in {key.lower() for key in tomllib.loads(document.text())}


@pytest.mark.parametrize(
    "text",
    [
        "",
        "# only a comment",
        '# heading\n[[part]]\nmatch = "a"',
        'part = [{ match = "a" }]',
        'part = { match = "a" }',
        '[part]\nmatch = "a"',
        '[[part]]\nmatch = "a"\n[bom]\nsheet = "x"\n[[PART]]\nmatch = "c"',
        '[[part]]\nmatch = "a"\n[bom]\nsheet = "x"\n[[part]]\nmatch = "c"',
        'bom.sheet = "x"\nsequence = { locked = [] }',
        'product\xa0= "x"',
        'aside = [\n["a"],\n]\nproduct = """\n[marks]\n# x\n"""\n[sequence]\nlocked = []',
    ],
)
def test_any_layout_takes_a_key_an_entry_and_a_sequence(text):
    document = LineDocument(text)
    before = document.entries("part")
    document.put("base", "@b-1")
    document.add("part", {"match": "b"})
    again = LineDocument(document.text(SEQUENCE, MARKS))
    assert again.entries("part") == [*before, {"match": "b"}]
    assert again.text(SEQUENCE, MARKS) == document.text(SEQUENCE, MARKS)
    again.remove("part", [0])
    assert again.entries("part") == [*before, {"match": "b"}][1:]
    read = tomllib.loads(again.text(SEQUENCE, MARKS))
    assert (read["base"], read["sequence"]["steps"]) == ("@b-1", {"S 1": ["@a-1"]})
    assert read.get("product") == tomllib.loads(text.replace("\xa0", " ")).get("product")


def test_the_template_keeps_every_line(tmp_path):
    text = write_template(tmp_path).read_text("utf-8")
    document = LineDocument(text)
    document.put("stations", 3)
    assert text.strip() in document.text(SEQUENCE, MARKS)


@given(st.text())
def test_any_text_stays_text(text):
    document = LineDocument(TYPED)
    document.add("step", {"match": "a", "notes": text})
    again = LineDocument(document.text(SEQUENCE, MARKS))
    assert tomllib.loads(again.text())["step"] == [{"match": "a", "notes": text}]
