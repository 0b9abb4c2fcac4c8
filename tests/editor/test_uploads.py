"""Files dropped on the page."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from masp_cad.editor import history, uploads
from tests.editor.serving import served
from tests.waiting import until

TABLE = b"Part number,Name,Quantity\nA-1,Plate,1\n"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def editor(out):
    with served(out) as client:
        yield client


def kept(out):
    files = (p for p in out.parent.rglob("*") if p.is_file() and p.name != uploads.RECORD)
    names = (path.relative_to(out).as_posix() for path in files)
    return sorted(name for name in names if not name.startswith((history.FOLDER, ".line.toml")))


def test_without_files_the_state_is_empty_and_nothing_can_be_changed(editor):
    assert editor.state()["parts"] == []
    for answer in (editor.change("", type="balance"), editor.post("publish"), editor.get("model")):
        assert answer.status == 422
        assert "Drop a STEP file" in answer.json["reason"]


@pytest.mark.parametrize(
    ("name", "stored"),
    [
        ("Stückliste 板.CSV", "Stückliste 板.CSV"),
        ("../../up.csv", "up.csv"),
        ("C:\\Users\\me\\bom.csv", "bom.csv"),
        ("NUL.csv", "_NUL.csv"),
        ("<b>a?\n.csv", "_b_a__.csv"),
        (".hidden.csv", "hidden.csv"),
        ("x" * 400 + ".csv", "x" * 50 + ".csv"),
    ],
    ids=range(7),
)
def test_a_name_is_made_safe(editor, out, name, stored):
    assert editor.upload(name, TABLE).json["bom_file"] == stored
    assert kept(out) == [f"inputs/{stored}"]


@given(st.text())
def test_any_name_stays_one_plain_name(stem):
    name = uploads.safe_name(f"{stem}x.step")
    assert PureWindowsPath(name).parts == (name,)
    assert name.isprintable() and not name.startswith(".") and len(name.encode()) < 255


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [("a.exe", b"MZ", "takes a STEP file"), ("", b"x", "takes"), ("a.step", b"", "is empty")],
)
def test_what_it_cannot_use_is_not_kept(editor, out, name, content, cause):
    answer = editor.upload(name, content)
    assert (answer.status, kept(out)) == (422, [])
    assert cause in answer.json["reason"]


@pytest.mark.parametrize(
    ("path", "limit"),
    [
        ("upload?name=a.step", "1,000 MB"),
        ("upload?name=a.csv", "105 MB"),
        ("upload?name=a.png", "30 MB"),
        ("change", "10 MB"),
    ],
)
def test_too_much_is_refused_before_it_is_sent(editor, path, limit):
    answer = editor.ask("POST", path, headers={"Content-Length": str(2 * 10**9)})
    assert answer.status == 413
    assert limit in answer.json["reason"]


def test_the_limit_holds_where_no_length_is_announced(editor, out, monkeypatch):
    monkeypatch.setitem(uploads.ROLES, "bom", uploads.ROLES["bom"]._replace(most_bytes=100))
    assert editor.upload("a.csv", iter([TABLE] * 3)).status == 413
    assert kept(out) == []


def test_an_upload_that_breaks_off_leaves_nothing(editor, out):
    connection = editor.connect()
    connection.request("POST", editor.root + "upload?name=a.csv", TABLE, {"Content-Length": "999"})
    until(lambda: kept(out))
    connection.close()
    until(lambda: not kept(out))
    assert editor.state()["bom_file"] == ""


def test_an_earlier_file_is_never_written_over(editor, out):
    for content in (TABLE, TABLE, TABLE + b"A-2,Pin,2\n"):
        assert editor.upload("bom.csv", content).status == 200
    assert kept(out) == ["inputs/2/bom.csv", "inputs/bom.csv"]
    assert (out / "inputs" / "bom.csv").read_bytes() == TABLE
    assert uploads.Dropped(out).recall() == {"bom": out / "inputs" / "2" / "bom.csv"}


@pytest.mark.parametrize("record", ["{", "7", '{"bom": 1}', '{"bom": "../../other.csv"}'])
def test_a_damaged_record_names_no_file(out, record):
    (out / "inputs").mkdir(parents=True)
    (out / "inputs" / uploads.RECORD).write_text(record)
    assert uploads.Dropped(out).recall() == {}


def test_a_file_of_the_command_line_is_not_replaced(out, gearbox_files):
    with served(out, bom=gearbox_files[1]) as editor:
        answer = editor.upload("other.csv", TABLE)
    assert answer.status == 422
    assert "started with bom.csv" in answer.json["reason"]


def test_a_bad_file_is_named_and_does_not_stand_in_the_way(editor, gearbox_files):
    step, bom, _ = gearbox_files
    assert "notes.step" in editor.upload("notes.step", b"not STEP").json["reason"]
    assert editor.state()["assembly_file"] == ""
    editor.upload("broken.xlsx", b"PK\x03\x04 not a workbook")
    assert "broken.xlsx" in editor.upload(step.name, step.read_bytes()).json["reason"]
    assert editor.state()["parts"]

    good = editor.upload(bom.name, bom.read_bytes()).json
    assert any(part["bom_line"] for part in good["parts"])
    assert editor.upload("notes.step", b"not STEP").status == 422
    assert editor.state()["version"] == good["version"]


def test_reading_can_be_cancelled_and_begun_again(
    editor, gearbox_files, tmp_path, monkeypatch, stall
):
    monkeypatch.syspath_prepend(stall.folder)
    monkeypatch.setenv("MASP_CAD_CACHE", str(cache := tmp_path / "cache"))
    with ThreadPoolExecutor() as pool, stall:
        upload = pool.submit(editor.upload, "gearbox.step", gearbox_files[0].read_bytes())
        until(lambda: stall.is_reached() and editor.stage().startswith("Reading gearbox.step"))
        assert editor.get("progress").json["busy"]
        assert editor.post("cancel").json == {"cancelled": True}
        assert upload.result().status == 499
    assert not [path for path in cache.rglob("*") if path.is_file()]  # the reading never ended
    assert "cancelled" in editor.state()["fault"]
    monkeypatch.undo()
    assert editor.post("open").json["parts"]
