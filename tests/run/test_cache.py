import ast
import inspect
import shutil
from importlib.util import find_spec, resolve_name
from pathlib import Path

import pytest

from masp_cad.importers.cache import READING, code_files
from masp_cad.importers.step.reader import Reading
from masp_cad.model.costs import Costs
from masp_cad.model.line import Line, Options
from masp_cad.model.weights import Weights
from masp_cad.run import CadInput, Request, Settings, pipeline, run_pipeline
from masp_cad.run.answer_store import SWEEPING
from masp_cad.run.cache import ANALYSING

ROOT = Path(__file__).resolve().parents[2]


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


def imported_by(path):
    """The files of our modules that a source file names in its imports."""
    path = path.resolve()
    package = ".".join(("masp_cad", *path.parent.relative_to(ROOT).parts))
    package = package.replace("masp_cad.masp_cad", "masp_cad")
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            name = resolve_name("." * node.level + (node.module or ""), package)
            if name.startswith("masp_cad."):
                yield Path(find_spec(name).origin).resolve()


@pytest.mark.parametrize("code", [READING, SWEEPING, ANALYSING])
def test_a_key_covers_all_the_code_that_its_code_imports(code):
    covered = {path.resolve() for path in code_files(code)}
    reached = {other for path in covered for other in imported_by(path)}
    shape_no_result = {"cache.py", "errors.py", "room.py", "waiting.py"}
    assert {path for path in reached - covered if path.name not in shape_no_result} == set()


def test_the_analysis_key_covers_the_search_and_its_weights():
    covered = {path.resolve() for path in code_files(ANALYSING)}
    used = pipeline.minimise, pipeline.derive_structure, pipeline.recognise, Weights, Costs
    assert {Path(inspect.getfile(each)).resolve() for each in used} <= covered
