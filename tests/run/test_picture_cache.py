import os

import pytest

from masp_cad.run import picture_cache
from masp_cad.run.picture_cache import PictureCache


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MASP_CAD_CACHE", str(tmp_path))
    return tmp_path / "pictures"


def test_a_picture_is_kept_for_the_next_run_unless_it_is_damaged(folder):
    PictureCache().put("a", b"picture")
    assert (PictureCache().get("a"), PictureCache().get("b")) == (b"picture", None)
    (path,) = folder.iterdir()
    for damaged in (path.read_bytes()[:-1], b""):
        path.write_bytes(damaged)
        assert PictureCache().get("a") is None


def test_a_cache_that_cannot_be_written_is_no_fault(folder):
    folder.touch()
    cache = PictureCache()
    cache.put("a", b"picture")
    cache.trim()
    assert cache.get("a") is None


def test_the_pictures_used_longest_ago_go_first(folder, monkeypatch):
    monkeypatch.setattr(picture_cache, "LARGEST", 2500)
    cache = PictureCache()
    for age, key in enumerate("abc"):
        cache.put(key, bytes(1000))
        os.utime(next(folder.glob(f"{key}.*")), (age, age))
    cache.get("a")
    cache.trim()
    assert [key for key in "abc" if cache.get(key)] == ["a", "c"]
