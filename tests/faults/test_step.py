"""STEP files whose names, products or size were once read wrongly."""

from pathlib import Path

import pytest

import masp_cad
from masp_cad.importers.settings import read_line
from masp_cad.importers.step import limits, read_step, reader
from masp_cad.model.errors import InputError
from tests.importers.step.models import edit, read_here

CASES = Path(__file__).parent
POLISH = ["Płyta główna", "Śruba łącząca"]
GREEK = ["Βάση στήριξης", "Κοχλίας"]


def notes(findings):
    return [finding for finding in findings if finding.code == "step-encoding"]


@pytest.fixture
def greek(tmp_path):
    path = tmp_path / "a.step"
    path.write_bytes((CASES / "code-page" / "pl.step").read_bytes())
    for old, new in zip(POLISH, GREEK, strict=True):
        edit(path, old.encode("cp1250"), new.encode("cp1253"))
    return path


@pytest.mark.parametrize(
    ("file", "page", "names"),
    [("pl.step", "cp1250", POLISH), ("kr.step", "cp949", ["베이스 플레이트", "고정 블록"])],
)
def test_legacy_names_are_readable_and_the_guess_is_declared(file, page, names):
    assembly = read_step(CASES / "code-page" / file)
    assert [part.name for part in assembly.parts] == names
    (note,) = notes(assembly.findings)
    assert note.severity == "note"
    assert all(word in note.message for word in (page, *names, "`step_encoding` in line.toml"))


def test_the_setting_corrects_a_cached_guess_and_the_plan_checks(greek, tmp_path):
    guessed = masp_cad.plan(greek, stations=1, iterations=1).plan
    assert not {part.name for part in guessed.parts} & set(GREEK)
    assert notes(guessed.findings)

    line = tmp_path / "line.toml"
    line.write_text('step_encoding = "Windows-1253"', encoding="utf-8")
    result = masp_cad.plan(greek, line=line, stations=1, iterations=1)
    assert [part.name for part in result.plan.parts] == GREEK
    assert not notes(result.plan.findings)
    result.write(tmp_path / "out", ["json"])
    assert masp_cad.check(tmp_path / "out" / "plan.json", greek) == []


def test_a_setting_that_the_names_do_not_fit(greek):
    with pytest.raises(InputError, match=r"a\.step is not valid ascii text; correct `step_enc"):
        read_step(greek, encoding="ascii")


@pytest.mark.parametrize("name", ["polish", "utf-16", "hex"])
def test_a_setting_that_is_no_code_page(tmp_path, name):
    (tmp_path / "line.toml").write_text(f'step_encoding = "{name}"', encoding="utf-8")
    with pytest.raises(InputError, match=r"step_encoding.*is not a code page"):
        read_line(tmp_path / "line.toml")


def test_a_missing_product_is_named():
    with pytest.raises(InputError, match=r"a\.step.*holds 1 solid.*no PRODUCT entity"):
        read_step(CASES / "no-product" / "a.step")


def test_a_solid_that_its_product_does_not_reach(tmp_path):
    path = tmp_path / "a.step"
    path.write_bytes((CASES / "no-product" / "a.step").read_bytes())
    with pytest.raises(InputError, match=r"holds 1 solid.*belongs to no PRODUCT"):
        read_here(edit(path, b"DATA;", b"DATA;\n#9000 = PRODUCT('a','a','',());"))


def test_too_many_parts_are_refused_before_occt_starts(monkeypatch):
    monkeypatch.setattr(reader, "stage", lambda *_: pytest.fail("the file was handed to OCCT"))
    with pytest.raises(InputError, match=r"a\.step.*29,791 parts, and the limit is 20,000"):
        masp_cad.plan(CASES / "too-many-parts" / "a.step")


def test_the_limit_counts_parts_and_not_sub_assemblies():
    tree = {"top": ["row"] * 200, "row": ["pin"] * 100}
    limits.check_tree(tree, "a.step")
    tree["top"].append("pin")
    with pytest.raises(InputError, match="20,001 parts"):
        limits.check_tree(tree, "a.step")
