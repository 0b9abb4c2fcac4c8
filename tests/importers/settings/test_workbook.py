import pytest

from masp_cad.importers.settings import read_line
from masp_cad.model.errors import InfeasibleError, InputError
from masp_cad.model.line import PartSettings, RuleSettings
from masp_cad.model.problem import Station
from tests.importers.settings.sheets import write_workbook


@pytest.fixture
def read(tmp_path):
    def read(sheets, settings="", report=None):
        write_workbook(tmp_path / "t.xlsx", sheets)
        (tmp_path / "line.toml").write_text(f'tables = "t.xlsx"\n{settings}', "utf-8")
        return read_line(tmp_path / "line.toml", report=report)

    return read


def test_the_papers_matrices_and_its_times_on_their_side(read):
    line = read(
        {
            "A": [["Matrix C"], [], [None, "s1", "s2"], ["axle", 1, 0], ["cab", "X", "x"]],
            "B": [["Part", "T1", "T2"], ["axle", 1, 1], ["Cab", None, 0]],
            "C": [["Part number", "axle", "cab"], ["Time (Second)", 12, 5.5]],
            "D": [[None, "T1", "T2"], ["s1", 1, 1], ["s2", 0, 1]],
        }
    )
    assert line.parts == (
        PartSettings("axle", 12, ("T1", "T2"), ("s1",)),
        PartSettings("cab", 5.5, (), ("s1", "s2")),
    )
    assert line.stations == (Station("s1", tools=("T1", "T2")), Station("s2", tools=("T2",)))


def test_columns_lie_under_the_explicit_entries(read):
    line = read(
        {
            "Parts": [
                ["Part", "Time (min)", "Tools", "Stations", "Predecessors"],
                ["axle", 0.5, "press; a|b", "A, B", "frame"],
            ],
            "Line": [["Station", "Name", "Tools", "Operators"], ["A", "Press", "press", 2], ["B"]],
        },
        '[[station]]\nid = "A"\noperators = 3\n[[part]]\nmatch = "axle"\ntime = 1',
    )
    assert line.parts == (
        PartSettings("axle", 30, ("press", "a|b"), ("A", "B")),
        PartSettings("axle", 1),
    )
    assert line.stations == (Station("A", "Press", ("press",), 3), Station("B"))
    assert line.rules == (RuleSettings("frame", "axle"),)


def test_a_matrix_is_known_by_its_sheet_or_by_the_declared_stations(read):
    matrix = [["Part", "Left", "Right"], ["axle", None, "x"]]
    assert read({"Tools": matrix}).parts[0].tools == ("Right",)
    assert read({"Capabilities": matrix}).parts[0].stations == ("Right",)
    assert read({"X": matrix}, '[[station]]\nid = "Left"').parts[0].stations == ("Right",)
    with pytest.raises(InputError, match="stations or tools"):
        read({"X": matrix})


def test_unused_columns_and_sheets_are_reported(read):
    findings = []
    sheets = {"A": [["Part", "Time", "Toools"], ["a", 1, "key"]], "Costs": [["steel", 2.5]]}
    read(sheets, report=findings.append)
    assert [finding.message for finding in findings] == [
        "t.xlsx: sheet 'Costs' was not used.",
        "t.xlsx: sheet 'A', column 'Toools' (did you mean 'tools'?) was not used.",
    ]


def test_a_row_of_zeros_fits_no_station(read):
    with pytest.raises(InfeasibleError, match="row 3: no station can fit 'cab'"):
        read({"A": [["Part", "S1", "S2"], ["axle", 1, 0], ["cab", 0, 0]]})


def test_a_bad_mark_is_named(read):
    with pytest.raises(InputError, match=r"t\.xlsx: row 2, column 'S2': expected 1, x, 0"):
        read({"A": [["Part", "S1", "S2"], ["axle", 1, "maybe"]]})


def test_tables_that_disagree_are_an_error(read):
    with pytest.raises(InputError, match="other values for the time of 'a'"):
        read({"A": [["Part", "Time"], ["a", 1]], "B": [["Part", "Time"], ["a", 2]]})
