"""What a run once dropped in silence, or blamed on the wrong file."""

import json
import os
import subprocess
import sys

import openpyxl
import pytest

import masp_cad
from masp_cad.exporters.instructions import item_numbers
from tests.faults.test_revisions import CASES

BOX = CASES / "A.step"
BOM = "Item,Name,Quantity\n10,Base,1\n20,Lid,1\n30,Pin 4x20,2\n40,Screw M5x12,4\n"
SCREWS = [f"screw-m5x12-{n}" for n in (1, 2, 3, 4)]


def written(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return folder / name


def planned(bom=None, line=None, **options):
    return masp_cad.plan(BOX, bom, line, stations=2, iterations=1, **options)


def test_a_replan_keeps_the_language_unless_one_is_given(tmp_path):
    german = planned(language="de")
    assert planned(previous=german).plan.language == "de"
    assert planned(previous=german, language="en").plan.language == "en"
    line = written(tmp_path, "line.toml", 'language = "es"')
    assert planned(line=line, previous=german).plan.language == "es"


def test_a_replan_keeps_the_plants_own_sentences(tmp_path):
    own = written(tmp_path, "pl.po", 'msgid "Tools"\nmsgstr "Narzędzia"\n')
    planned(language=own).write(tmp_path / "out", ["json"])
    own.unlink()
    plan = planned(previous=tmp_path / "out").plan
    assert (plan.language, [*plan.translations["Tools"]]) == ("pl", ["Narzędzia"])


def test_a_name_for_one_of_four_screws_leaves_them_their_item_number(tmp_path):
    line = written(tmp_path, "line.toml", f'[[part]]\nmatch = "{SCREWS[1]}"\nname = "Earth screw"')
    numbers = item_numbers(planned(written(tmp_path, "bom.csv", BOM), line).plan)
    assert [numbers[id_] for id_ in SCREWS] == ["40"] * 4

    first = planned()  # without a BOM, the named one becomes an item of its own
    before, after = item_numbers(first.plan), item_numbers(planned(None, line, previous=first).plan)
    assert [id_ for id_ in before if before[id_] != after[id_]] == [SCREWS[1]]


@pytest.mark.parametrize("flag", ["--line", "--bom", "--previous"])
def test_a_second_input_file_is_refused(masp, tmp_path, flag):
    done = masp("plan", BOX, flag, "a", f"{flag}=b", "--out", tmp_path)
    assert done.returncode == 2
    assert f"{flag}: given 2 times, but it takes one file" in done.stderr


def test_any_other_flag_may_be_overridden_and_the_run_says_so(masp, tmp_path):
    tasks = written(tmp_path, "tasks.csv", "Task,Time\na,5\nb,5\nc,5\n")
    flags = "--stations 2 --stations 3 --without-station S1 --without-station S2 --formats json"
    done = masp("solve", tasks, *flags.split(), "--out", tmp_path / "out")
    assert done.stderr.count("is given") == 1
    assert "--stations is given 2 times; only the last, '3', counts" in done.stderr
    assert json.loads((tmp_path / "out/plan.json").read_bytes())["stations"][0]["id"] == "S3"


@pytest.mark.parametrize(
    "table",
    [
        "Part,Time\nLid,5\nLdi,7\n",
        "Part,Time,Predecessors\nBase,5,\nLid,7,Ldi\n",
        "Before,After\nBase,Lid\nBase,Ldi\n",
    ],
)
@pytest.mark.parametrize("with_cad", [True, False])
def test_an_unknown_part_in_a_table_is_named_with_its_file_and_row(tmp_path, table, with_cad):
    times = written(tmp_path, "times.csv", table)
    line = written(tmp_path, "line.toml", 'stations = 1\ntables = "times.csv"')
    tasks = written(tmp_path, "tasks.csv", "Task,Time\nBase,5\nLid,5\n")
    with pytest.raises(masp_cad.InputError, match="'Ldi'") as raised:
        planned(line=line) if with_cad else masp_cad.solve(tasks, line)
    assert (raised.value.file, raised.value.place) == (str(times), "row 3")


def test_an_edited_time_is_not_counted_among_the_estimates(tmp_path):
    planned().write(tmp_path, ["json", "xlsx"])
    book = openpyxl.load_workbook(tmp_path / "line.xlsx")
    header, first, *_ = book["Sequence"].iter_rows()
    next(c for h, c in zip(header, first, strict=True) if h.value == "Time (s)").value = 33
    book.save(tmp_path / "line.xlsx")
    plan = planned(edits=tmp_path / "line.xlsx").plan
    (note,) = (finding for finding in plan.findings if finding.code == "estimated-times")
    assert sum(task.estimated for task in plan.problem.tasks) == len(note.parts) == 7
    assert "7 of the 8 steps" in note.message


@pytest.mark.skipif(sys.platform == "win32", reason="it has no limit on a file's size")
@pytest.mark.parametrize("share", [0.5, 1.1])  # the copy does not fit; the meshes do not
def test_a_full_disk_is_reported_with_the_file_and_the_folder(tmp_path, share):
    import resource

    most = int(share * BOX.stat().st_size)
    done = subprocess.run(
        [sys.executable, "-B", "-m", "masp_cad", "plan", BOX, "--out", tmp_path / "out"],
        env=os.environ | {"TMPDIR": str(tmp_path), "MASP_CAD_CACHE": str(tmp_path / "cache")},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most)),
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert done.returncode == 2
    assert f"{BOX}: no room for its working copy in the temporary folder {tmp_path}" in done.stderr
