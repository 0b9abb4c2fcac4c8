"""Contacts and sweeps on disk serve a revision, and never change a result."""

from dataclasses import replace

import pytest

from masp_cad.importers.geometry import parallel, scene
from masp_cad.importers.geometry.kernels import sweep, touch
from masp_cad.model.line import Options
from masp_cad.run import CadInput, Request, answer_store, pipeline
from masp_cad.run.geometry_cache import GeometryCache
from samples.hardware import block, ring, rod
from tests.assemblies import assembled


def product(cap_height=5):
    """A ring that is trapped in a groove, so that interferences are measured too."""
    shaft = rod(10, (0, 40)).cut(ring(12, 9, (20, 22)))
    shapes = {
        "base": block((-20, 20), (-20, 20), (-5, 0)),
        "shaft": shaft,
        "ring": ring(16, 9, (20, 22)),
    }
    shapes |= {
        f"foot {k}": block((6 * k - 20, 6 * k - 16), (-20, 20), (-6 - k, -5)) for k in range(6)
    }
    return assembled(shapes | {"cap": block((-6, 6), (-6, 6), (40, 40 + cap_height))})


@pytest.fixture
def drafting(tmp_path, monkeypatch):
    """Drafts an assembly under a key. Gives the result, and the queries that each kernel got."""
    monkeypatch.setenv("MASP_CAD_CACHE", str(tmp_path))
    asked = {}

    def count(module, name):
        real = getattr(module, name)
        asked[name] = rows = []
        monkeypatch.setattr(module, name, lambda *args: rows.append(len(args[-1])) or real(*args))

    count(touch, "touching"), count(sweep, "blocked"), count(sweep, "interference")

    def run(cad, key, clearance=0.1, progress=lambda _: None):
        for rows in asked.values():
            rows.clear()
        request = Request(Options(iterations=1))
        job, cache = CadInput(cad).read(request, progress), GeometryCache(cad, clearance, key)
        draft = pipeline.draft_of(job, request.edits, progress, cache).draft
        return (draft.problem, draft.findings), {name: sum(rows) for name, rows in asked.items()}

    return run


def entry_in(folder):
    (path,) = folder.glob("*-*.masp")
    return path


def test_a_revision_sweeps_only_its_changed_part_and_gets_the_same_result(drafting):
    alone, all_asked = drafting(product(7), None)
    assert all(all_asked.values())
    drafting(product(), "first")
    result, asked = drafting(product(7), "second")
    assert result == alone
    assert 0 < asked["blocked"] < all_asked["blocked"] / 2
    assert 0 < asked["touching"] < all_asked["touching"] / 2
    assert drafting(product(7), "renamed") == (alone, dict.fromkeys(asked, 0))


def test_a_moved_part_or_another_clearance_is_swept_again(drafting):
    cad = product()
    placement = cad.parts[-1].placement.copy()
    placement[0, 3] += 30
    moved = replace(cad, parts=(*cad.parts[:-1], replace(cad.parts[-1], placement=placement)))
    first, _ = drafting(cad, "first")
    assert drafting(cad, "loose", 0.4) == drafting(cad, None, 0.4)
    assert drafting(moved, "moved")[0] == drafting(moved, None)[0] != first


DAMAGE = {
    "empty": lambda data: b"",
    "cut short": lambda data: data[:-1],
    "an answer changed": lambda data: data[:-1] + bytes([data[-1] ^ 1]),
    "the shapes changed": lambda data: data.replace(b"[[", b"[[1", 1),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_entry_is_made_anew(drafting, tmp_path, damage):
    cad = product()
    cold = drafting(cad, "first")
    whole = entry_in(tmp_path).read_bytes()
    entry_in(tmp_path).write_bytes(DAMAGE[damage](whole))
    assert drafting(cad, "second") == cold
    assert entry_in(tmp_path).read_bytes() == whole


def test_the_entries_stay_within_the_size_of_the_cache(drafting, tmp_path, monkeypatch):
    monkeypatch.setattr(answer_store, "LARGEST", 100)
    drafting(product(), "first")
    assert not list(tmp_path.glob("*-*.masp"))


def test_threads_and_the_size_of_batches_change_nothing(drafting, monkeypatch):
    cad, results = product(), []
    for cores, at_once in (1, 50_000), (2, 7), (7, 50):
        monkeypatch.setattr(parallel, "CORES", cores)
        monkeypatch.setattr(scene, "MOST_AT_ONCE", at_once)
        results.append(drafting(cad, None))
    assert results[0] == results[1] == results[2]


def test_long_batches_are_counted_and_can_be_cancelled(drafting, tmp_path, monkeypatch):
    monkeypatch.setattr(scene, "QUIET_SECONDS", 0)
    monkeypatch.setattr(parallel, "CORES", 1)
    cad, heard = product(), []
    _, asked = drafting(cad, None, progress=heard.append)
    pairs = asked["touching"]
    assert f"Finding contacts and free paths: {pairs} of {pairs} pairs" in heard

    def cancel(message):
        if message.endswith("sweeps"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        drafting(cad, "cancelled", progress=cancel)
    assert not list(tmp_path.iterdir())
