import io
import random

import openpyxl
import pytest
from lxml import etree

from masp_cad.cli.report import print_report
from masp_cad.exporters.instructions import line_instructions
from masp_cad.exporters.workbooks.line import line_workbook
from masp_cad.exporters.xml.instructions import line_xml
from masp_cad.model.findings import Finding
from masp_cad.run.mentions import named
from masp_cad.run.review import HARM, HEADINGS, grouped
from samples.hardware import block
from tests.assemblies import Planned

NAMES = {f"nut-{k}": "nut [4]" for k in range(1, 21)} | {"frame-2.1": "tube [1]"}


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("nut-1, nut-2 and frame-2.1 overlap nut-3.", "2 × nut [4] and tube [1] overlap nut [4]."),
        ("Loose: nut-1, nut-2 and 18 more.", "Loose: 20 × nut [4]."),
        ("Loose: nut-2, nut-3 and 7 more.", "Loose: 2 × nut [4] and 7 more."),
        ('nut-1 is whole: split = ["nut-1"]', 'nut [4] is whole: split = ["nut-1"]'),
        ("'nut-1' (B-10) is not wing-nut-1 or nut-100.", None),
    ],
)
def test_ids_become_names_but_settings_and_other_words_stay(message, expected):
    assert named(Finding("overlap", tuple(NAMES)[:20], message), NAMES) == (expected or message)


def test_twenty_like_overlaps_are_one_finding():
    many = [
        Finding("overlap", (f"nut-{k}", "frame-2.1"), f"nut-{k} overlaps frame-2.1. Check it.")
        for k in range(1, 21)
    ]
    (one,) = grouped(many, NAMES)
    assert one.message == "20 overlaps. Check it.\n- nut [4] overlaps tube [1]. (20 times)"
    assert set(one.parts) == set(NAMES)


def test_the_most_harmful_come_first_and_causes_stay_apart():
    given = [
        Finding("up-guessed", (), "Up.", "note"),
        Finding("overlap", (), "Thread.", "note"),
        Finding("overlap", (), "Tight."),
        Finding("waiver", (), "It has to flex."),
        Finding("waiver", (), "It must be pressed or snapped past."),
        Finding("something-new", (), "New."),
        Finding("locked", (), "Locked."),
    ]
    assert grouped(given, {}) == tuple(given[k] for k in (6, 5, 3, 4, 2, 1, 0))


def test_no_part_row_or_case_is_lost():
    rng, codes = random.Random(1), sorted({*HARM, *HEADINGS})
    given = [
        Finding(rng.choice(codes), (f"p{k}",), f"Case {k}. Do {rng.choice('ab')}.", severity, (k,))
        for k, severity in enumerate(rng.choices(["note", "warning"], k=400))
    ]
    found = grouped(given, {})
    assert len(found) < len(given)
    for k, each in enumerate(given):
        (home,) = (f for f in found if f"p{k}" in f.parts)
        assert (home.code, home.severity) == (each.code, each.severity)
        assert k in home.bom_lines
        assert all(sentence in home.message for sentence in each.message.split(". "))


def test_a_run_reports_its_overlaps_once_and_shows_its_terms(tmp_path, capsys):
    pegs = {
        f"peg {c}": block((20 * k, 20 * k + 9 + k), (0, 9), (-1, 9)) for k, c in enumerate("abcdef")
    }
    plan = Planned({"deck": block((-9, 150), (-20, 30), (-9, 0))} | pegs, base="deck").plan
    book = openpyxl.load_workbook(io.BytesIO(line_workbook(plan, line_instructions(plan))))
    (row,) = (row for row in book["Findings"].values if row[1] == "overlap")
    assert row[3].count("peg-") == 6
    assert row[4] == "10–70"
    head, *rows = book["Times"].values
    assert head[3:6] == ("Get", "Place", "Fasten")
    assert all(sum(filter(None, row[3:-1])) == pytest.approx(row[-1]) for row in rows)
    assert sum(row[-1] for row in rows) == pytest.approx(plan.stations[0].time)
    xml = etree.fromstring(line_xml(plan, line_instructions(plan)))
    for step in xml.iter("Step"):
        terms = [float(term.get("time")) for term in step.iter("Term")]
        assert sum(terms) == pytest.approx(float(step.get("time")))
    print_report(plan, tmp_path, [], False)
    text = capsys.readouterr().out
    assert "7 steps: get " in text
    assert "deck-1" not in text
