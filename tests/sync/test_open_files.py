"""Open, locked and unreadable files cost sync neither a result nor an edit."""

import logging
from contextlib import closing

import openpyxl
import pytest

from masp_cad.sync.ledger import Ledger
from masp_cad.sync.workers import LocalWorkers
from tests.sharing import ENCRYPTED, held_open
from tests.sync.inboxes import plan_in, published, put, stack, state, sync_here


class Site:
    """Revision A of `a` is published."""

    def __init__(self, monkeypatch, folder):
        self.inbox, self.out = put(folder / "in", {"a_revA.step": stack(2)}), folder / "out"
        self.sync, self.planned = sync_here(monkeypatch, self.inbox, self.out)
        assert self.sync() == {"published": 1}
        self.planned.clear()
        self.workbook = self.out / "a/A/line.xlsx"

    def edit(self):
        book = openpyxl.load_workbook(self.workbook)
        book["Sequence"]["H2"] = 9.5
        book.save(self.workbook)

    def edited_times(self, revision):
        return [edit["time"] for edit in plan_in(self.out / "a" / revision)["edits"]]

    def last(self, job):
        with closing(Ledger(self.out)) as ledger:
            return ledger.latest()[job]


@pytest.fixture
def site(monkeypatch, tmp_path):
    monkeypatch.setattr(logging.getLogger("masp_cad.sync"), "propagate", True)
    return Site(monkeypatch, tmp_path)


@pytest.mark.parametrize("purged", [False, True])
def test_a_reader_delays_a_result_but_costs_no_second_plan(site, caplog, purged):
    put(site.inbox, {"a_revA.step": stack(3)})
    before = state(site.out / "a")
    with held_open(site.out / "a/A/stations/S1.xlsx"):
        for _ in range(5):
            assert site.sync() == {"waiting": 1}
            if purged:
                (site.inbox / "a_revA.step").unlink(missing_ok=True)
    assert state(site.out / "a") == before
    for said in (
        caplog.text,
        site.last("a_reva").cause,
        (site.out / "index.html").read_text("utf-8"),
    ):
        assert "a/A cannot be replaced" in said
    assert site.sync() == {"published": 1}
    assert published(site.out) == ["a/A", "a/A.earlier-1"]
    assert (len(plan_in(site.out / "a/A")["parts"]), len(site.planned)) == (4, 1)
    assert not list(site.out.glob(".masp-cad/held/*"))


def test_a_held_result_gives_way_to_a_later_edit(site):
    put(site.inbox, {"a_revA.step": stack(3)})
    with held_open(site.workbook):
        assert site.sync() == {"waiting": 1}
    site.edit()
    assert site.sync() == {"published": 1}
    assert site.edited_times("A") == [9.5]


def test_an_edit_saved_during_planning_is_kept(site, monkeypatch):
    put(site.inbox, {"a_revB.step": stack(3)})
    run = LocalWorkers.run
    with monkeypatch.context() as patch:
        patch.setattr(LocalWorkers, "run", lambda *given: (run(*given), site.edit())[0])
        assert site.sync() == {"unchanged": 1, "waiting": 1}
    site.sync()
    assert site.edited_times("B") == [9.5]


def test_a_locked_or_encrypted_workbook_holds_the_next_revision_back(site):
    site.edit()
    edited = site.workbook.read_bytes()
    put(site.inbox, {"a_revB.step": stack(3)})
    with held_open(site.workbook, readable=False):
        assert [site.sync()["waiting"] for _ in range(5)] == [1] * 5
    assert "line.xlsx is locked" in site.last("a_revb").cause
    for unreadable, cause in ((ENCRYPTED, "password"), (b"other", "no sheet")):
        site.workbook.write_bytes(unreadable)
        assert site.sync()["failed"] == 1
        assert [site.sync()["still failing"] for _ in range(4)] == [1] * 4
        assert cause in site.last("a_revb").cause
    assert ([p.name for p in site.out.glob("a/*/")], site.planned) == (["A"], [])
    site.workbook.write_bytes(edited)
    site.workbook.with_name("~$line.xlsx").touch()
    assert site.sync()["published"] == 1
    assert site.edited_times("B") == [9.5]
    assert "edits-unread" in [each["code"] for each in plan_in(site.out / "a/B")["findings"]]


def test_open_lists_and_a_locked_export_are_caught_up_with(site):
    put(site.inbox, {"a_revB.step": stack(3)})
    with held_open(site.inbox / "a_revB.step", readable=False):
        assert not any("published" in site.sync() for _ in range(5))
    with held_open(site.out / "a/current.txt"), held_open(site.out / "index.html"):
        assert site.sync()["published"] == 1
    assert site.sync() == {"unchanged": 2}
    assert (site.out / "a/current.txt").read_text() == "B\n"
    assert "a/B/" in (site.out / "index.html").read_text("utf-8")
