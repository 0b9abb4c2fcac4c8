import shutil

import pytest

from masp_cad.importers.step.reader import Reading
from masp_cad.model.line import Line, Options
from masp_cad.run import CadInput, Request, Settings, pipeline, run_pipeline


@pytest.fixture
def drafting(samples, tmp_path, monkeypatch):
    """Drafts a copy of the vehicle, and tells which costly stages ran."""
    monkeypatch.setenv("MASP_CAD_CACHE", str(tmp_path / "cache"))
    step, calls = tmp_path / "vehicle.step", []
    shutil.copy(samples / "vehicle" / "vehicle.step", step)

    def count(module, name):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given: calls.append(name) or real(*given))

    count(Reading, "result")
    count(pipeline, "measure")

    def run(**settings):
        calls.clear()
        given = CadInput(step, None, Settings(Line(**settings)))
        return run_pipeline(given, Request(Options(iterations=1))).draft.problem, calls

    return run


def test_only_what_changed_or_was_damaged_is_worked_out_again(drafting, tmp_path):
    first, calls = drafting()
    assert calls == ["result", "measure"]
    assert drafting() == (first, [])
    assert drafting(tool_change_time=9.0)[1] == []
    assert drafting(clearance=0.2)[1] == ["measure"]

    for entry in (tmp_path / "cache").rglob("*.masp"):
        data = bytearray(entry.read_bytes())
        data[len(data) // 2] ^= 1
        entry.write_bytes(data)
    assert drafting() == (first, ["result", "measure"])

    step = tmp_path / "vehicle.step"
    step.write_bytes(step.read_bytes() + b"\n")
    assert drafting()[1] == ["result", "measure"]


def test_other_parts_in_a_unit_of_the_same_name_are_not_answered_from_the_cache(drafting):
    def unit(pattern):
        (task,) = [task for task in drafting(units=(pattern,))[0].tasks if task.kind == "unit"]
        return set(task.parts)

    assert unit("b*") < unit("*b*")


def test_a_cache_that_cannot_be_written_is_done_without(drafting, tmp_path):
    (tmp_path / "cache").write_text("a file in the way")
    assert len(drafting()[0].tasks) == 17
