from hypothesis import given
from hypothesis import strategies as st

from masp_cad.importers.step.ids import Numbering


def test_ids_are_readable():
    ids = Numbering()
    names = ["Bolt M5x10", "main", "bolt_m5x10", "Гайка", "螺母:1", "../*"]
    expected = ["bolt-m5x10-1", "main-1", "bolt-m5x10-2", "гайка-1", "螺母-1-1", "part-1"]
    assert [ids.next(name) for name in names] == expected


@given(st.lists(st.text(max_size=80) | st.sampled_from(["a", "A", "a 1", "a-1-1"])))
def test_ids_are_unique_and_safe_as_file_names(names):
    numbering = Numbering()
    ids = [numbering.next(name) for name in names]
    assert len({each.casefold() for each in ids}) == len(ids)
    assert all(len(each) < 50 and not set(each) & set('<>:"/\\|?*. \0') for each in ids)
