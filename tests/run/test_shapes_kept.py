"""The measures of shapes on disk serve a revision, and never change a result."""

import pytest

from masp_cad.importers.geometry import shapes
from masp_cad.model.line import Options
from masp_cad.run import CadInput, Request, pipeline, quiet
from masp_cad.run.geometry_cache import GeometryCache
from tests.run.test_sweeps_kept import product


@pytest.fixture
def drafting(tmp_path, monkeypatch):
    """Drafts an assembly under a key. Gives the result, and how many shapes were measured."""
    monkeypatch.setenv("MASP_CAD_CACHE", str(tmp_path))
    calls, real = [], shapes._bulk
    monkeypatch.setattr(shapes, "_bulk", lambda *args: calls.append(1) or real(*args))

    def run(cad, key):
        calls.clear()
        request = Request(Options(iterations=1))
        job, cache = CadInput(cad).read(request, quiet), GeometryCache(cad, 0.1, key)
        draft = pipeline.draft_of(job, request.edits, quiet, cache).draft
        return ascii((draft.problem, draft.parts, draft.findings)), len(calls)

    return run


def test_a_revision_measures_only_its_changed_part(drafting):
    alone, count = drafting(product(7), None)
    assert drafting(product(), "first")[1] == count > 1
    assert drafting(product(7), "second") == (alone, 1)
    assert drafting(product(7), "second") == (alone, 0)


def test_a_damaged_entry_is_made_anew(drafting, tmp_path):
    cold = drafting(product(), "first")
    (entry,) = (tmp_path / "shapes").iterdir()
    whole = entry.read_bytes()
    entry.write_bytes(whole.replace(b"1", b"2"))
    assert drafting(product(), "second") == cold
    assert entry.read_bytes() == whole
