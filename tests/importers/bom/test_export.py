import json
import zipfile
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.importers.bom import match_bom, read_bom
from masp_cad.importers.bom.tree import Tree
from masp_cad.model.errors import InputError
from tests.importers.bom.build import cad, table
from tests.importers.plm.build import FORMS, LINES, TREE, outline


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "bom.csv"

    def run(text):
        path.write_text(text, encoding="utf-8")
        return read_bom(path)

    return run


@pytest.mark.parametrize("form", FORMS)
class TestEachForm:
    def test_equal_siblings_add_up(self, read, form):
        bom = read(form(TREE))
        assert (outline(bom), bom.product, bom.revision, bom.findings) == (LINES, "A-1", "B", ())
        assert [(line.row, line.parent) for line in bom.lines] == [
            (1, None),
            (2, 1),
            (3, 2),
            (4, 1),
        ]

    def test_quantities_that_are_not_counts(self, read, form):
        bom = read(form(("A", 0, ("B", "AR"), ("B", 2), ("C", "0.5 m"), ("C", "1 m"), ("D", -1))))
        amounts = [(line.quantity, line.unit) for line in bom.lines]
        assert amounts == [(1, ""), (None, ""), (2, ""), (1.5, "m"), (None, "")]
        assert [finding.code for finding in bom.findings] == ["bom-quantity"]

    @pytest.mark.parametrize("name", ["A-1", "Clamp", "Assem1"])
    @pytest.mark.parametrize("wrapper", ["", "A-1/"])
    @pytest.mark.parametrize("parts", [("P-1", "Solid=007"), ("Clamp", "007.SLDPRT")])
    def test_the_root_is_no_missing_part(self, read, form, name, wrapper, parts):
        bom = read(form(("A-1", 1, ("P-1", 1), ("007", 1)), {"A-1": "Clamp", "P-1": "Clamp"}))
        matching = match_bom(bom, cad(*(wrapper + part for part in parts), name=name))
        assert (matching.findings, matching.without_geometry, matching.units) == ((), (), ())
        assert [matching.lines[part].row for part in ("p0", "p1")] == [2, 3]

    def test_the_limit_of_levels(self, read, form):
        tree = ("leaf", 1)
        for level in range(100):
            tree = (f"A{level}", 1, tree)
        assert read(form(tree)).lines[-1].level == 100
        with pytest.raises(InputError, match="limit of 100 levels"):
            read(form(("top", 1, tree)))


def trees(level=0):
    number = st.sampled_from([f"{level}-a", f"{level}<&'\"ü"])
    below = st.lists(trees(level + 1), min_size=1, max_size=3) if level < 3 else st.just([])
    return st.builds(lambda a, b, c: (a, b, *c), number, st.sampled_from(["", 1, 2, 5]), below)


def pieces(node, times=1):
    total = Counter({node[0]: times})
    for child in node[2:]:
        total += pieces(child, times * (child[1] or 1))
    return total


@given(trees())
def test_every_form_gives_the_same_lines_and_loses_no_piece(read, tree):
    first, *others = (read(form(tree)) for form in FORMS)
    assert all(other.lines == first.lines for other in others)
    totals, found = Tree(first).totals(), Counter()
    for line in first.lines:
        found[line.part_number] += totals[line.row]
    assert found == pieces(tree)


@pytest.mark.parametrize(
    ("rows", "identity"),
    [
        (["Level|Number|Revision|Qty", "0|W-1|C|", "1|W-2|A|2"], ("W-1", "C")),
        (["Level|Name|Rev.|Qty", "0|Winch|02|1", "1|Drum|A|2"], ("Winch", "02")),
        (["Level|Number|Qty", "0|W-1|1", "1|W-2|2"], ("", "")),
        (["Level|Number|Revision|Qty", "1|W-1|C|1", "2|W-2|A|2", "1|W-3|A|2"], ("", "")),
        (["Number|Revision|Qty", "W-1|C|1"], ("", "")),
    ],
)
def test_a_table_names_its_product_only_with_a_root_and_revisions(rows, identity):
    bom = table(*rows)
    assert (bom.product, bom.revision) == identity


def test_a_tables_revision_column_can_be_named():
    rows = "Level|Number|Issue|Revision|Qty", "0|W-1|7|C|1", "1|W-2|1|A|2"
    assert table(*rows, columns={"revision": "Issue"}).revision == "7"
    assert table(*rows, columns={"revision": ""}).revision == ""


def test_the_command_shows_the_sample_exports(masp, samples, tmp_path):
    shown = masp("bom", samples / "inbox" / "idler" / "idler.xml").stdout
    assert "Teamcenter PLM XML\nProduct     ID-100\nRevision    A\n" in shown
    with zipfile.ZipFile(samples / "inbox" / "end-stop.zip") as archive:
        lines = json.loads(masp("bom", archive.extract("001.XML", tmp_path), "--json").stdout)
    last = {"part_number": "SC-0520", "name": "Screw M5x20", "quantity": 2, "level": 1}
    assert lines["lines"][-1] == last
