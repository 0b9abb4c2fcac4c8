from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.exporters.folder.file_names import file_stems


@pytest.mark.parametrize(
    ("ids", "stems"),
    [
        (["S1", "Prüfung", "工位 2"], ["S1", "Prüfung", "工位 2"]),
        (["../x", "a:b", "a\\b", "..", "x\udc80\n"], ["_x", "a_b", "a_b-2", "station", "x__"]),
        (["CON", "nul.txt", "Com1", "CONE"], ["_CON", "_nul.txt", "_Com1", "CONE"]),
        (["s1", "S1", "s1."], ["s1", "S1-2", "s1-3"]),
        (["a:b", "a_b"], ["a_b-2", "a_b"]),
    ],
)
def test_stems(ids, stems):
    assert file_stems(ids) == stems


@given(st.lists(st.text("aA./\\: _-2*\x00é😀", max_size=70) | st.text(), max_size=8))
def test_stems_are_distinct_plain_names(ids):
    stems = file_stems(ids)
    assert len({stem.casefold() for stem in stems}) == len(ids)
    for stem in stems:
        assert PureWindowsPath(stem).parts == (stem,)
        assert not stem.startswith(".") and len(stem.encode()) < 230
