"""Store what the installed masp-cad writes, reads and offers: `python record.py FOLDER`.

FOLDER holds `inputs` and nothing else. README.md says how to run this for a release.
"""

import ast
import contextlib
import csv
import gzip
import json
import pkgutil
import re
import runpy
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
from babel.messages.pofile import read_po, write_po
from pydantic import TypeAdapter

import masp_cad
from masp_cad.editor.changes import Change
from masp_cad.editor.session import Session
from masp_cad.importers.problems import read_problem
from masp_cad.importers.settings import read_line

HERE = Path(__file__).resolve().parent
SAMPLES = HERE.parents[1] / "samples" / "inbox"
surface = runpy.run_path(str(HERE / "surface.py"))

CLAMP = ("--line", "inputs/line.toml", "--formats", "json,xlsx")
SYNC_FLAGS = {
    "defaults": [],
    "flags": [
        *("--stations", "3", "--without-station", "S2", "--objective", "cycle"),
        *("--algorithm", "swarm", "--particles", "8", "--iterations", "2"),
        *("--time-limit", "60", "--seed", "3", "--workers", "1", "--formats", "json"),
        *("--language", "de"),
        *("--pattern", "(?P<product>[^_]+)(_rev(?P<revision>.+))?"),
    ],
}
LARGE = ("*/*/pictures", "*/*/stations", "*/*/index.html", "*/*/changes.html", "*/*/*.xml")


def masp(*arguments, code=0):
    done = subprocess.run([sys.executable, "-P", "-m", "masp_cad", *arguments], check=False)
    assert done.returncode == code, arguments


def save(name, content):
    """With each innermost object or list on one line."""
    text = json.dumps(content, indent=1, ensure_ascii=False)
    text = re.sub(r"[{\[]\n[^{}\[\]]*[}\]]", lambda m: json.dumps(json.loads(m[0])), text)
    Path(name).write_bytes(f"{text}\n".encode())


def edit_workbook(folder, cells, first, second):
    """Set the cells, by task and column, and put the later of two tasks just before the other."""
    book = openpyxl.load_workbook(Path(folder, "line.xlsx"))
    rows = list(book["Sequence"].iter_rows())
    titles = next(ts for row in rows if "Task" in (ts := [cell.value for cell in row]))
    steps = {row[titles.index("Task")].value: dict(zip(titles, row, strict=True)) for row in rows}
    for (task, title), value in cells.items():
        assert steps[task][title].value != value, (task, title)
        steps[task][title].value = value
    early, late = sorted((steps[task]["Step"] for task in (first, second)), key=lambda c: c.row)
    late.value = int(early.value) - 5
    book.save(Path(folder, "line.xlsx"))


def edit_clamp(folder):
    cells = {
        ("base-1", "Time (s)"): 12.5,
        ("bar-1", "Tools"): "mallet, drift",
        ("bar-1", "Notes"): "Maß prüfen, 检查",
        ("bar-1", "Station"): "S2" if station_of(folder, "bar-1") == "S1" else "S1",
    }
    edit_workbook(folder, cells, "sleeve-1", "sleeve-2")


def station_of(folder, task):
    stations = json.loads(Path(folder, "plan.json").read_bytes())["stations"]
    return next(each["id"] for each in stations for step in each["steps"] if step["task"] == task)


def record_inputs():
    masp("init", "inputs/template.toml")
    book = openpyxl.Workbook()
    with Path("inputs/problem.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.reader(file):
            book.active.append([int(cell) if cell.isdecimal() else cell or None for cell in row])
    sheet = book.create_sheet("Stations")
    for row in (("Station", "Name", "Operators"), ("S1", "Frame", 1), ("S2", "Press", 2)):
        sheet.append(row)
    book.save("inputs/problem.xlsx")
    read = {path.name: read_line(path) for path in sorted(Path("inputs").glob("*.toml"))}
    read |= {path.name: read_problem(path) for path in sorted(Path("inputs").glob("problem.*"))}
    save("read.json", surface["plain"](read))


def record_plans():
    def clamp(revision):
        return f"inbox/clamp_rev{revision}.step", "--bom", f"inbox/clamp_rev{revision}.csv", *CLAMP

    masp("plan", *clamp("A"), "--out", "clamp-a")
    edit_clamp("clamp-a")
    earlier = ("--previous", "clamp-a/plan.json", "--edits", "clamp-a/line.xlsx")
    masp("plan", *clamp("B"), *earlier, "--out", "clamp-b")
    Path("clamp-b/changes.html").unlink()
    for folder in ("clamp-a", "clamp-b"):
        shutil.rmtree(Path(folder, "stations"))
    masp("solve", "inputs/problem.json", "--stations", "3", "--formats", "json", "--out", "tasks")
    masp("solve", "inputs/problem.alb", "--formats", "json", "--out", "takt")
    with TemporaryDirectory() as scratch:
        masp("plan", *clamp("B")[:-1], "xml", "--out", scratch)
        shutil.copytree(scratch, "xml", ignore=shutil.ignore_patterns(".*", "pictures"))


def record_editor():
    """An engineer's work on the gearbox: most kinds of change, a publication and an undo."""
    folder, gearbox = Path("edited"), SAMPLES.parent / "gearbox"
    step, bom, line = (folder / name for name in ("gearbox.stpZ", "bom.csv", "line.toml"))
    folder.mkdir()
    step.write_bytes(gzip.compress((gearbox / "gearbox.step").read_bytes(), mtime=0))
    bom.write_bytes((gearbox / "bom.csv").read_bytes().replace(b"GB-120,End cap", b"K-7,Kappe"))
    line.write_bytes(b'# Our own comment.\nproduct = "Gearbox"\nstations = 3\niterations = 2\n')
    session = Session(step, bom, line, folder / "out", {}, ("json", "xlsx"))

    def do(type_, **fields):
        change = TypeAdapter(Change).validate_python({"type": type_, **fields})
        return session.apply(session.version, change)

    do("pair", row=4, parts=["end-cap-1"])
    do("declare", what="base", parts=["housing-1"])
    do("declare", what="bought", parts=["output-shaft-1", "parallel-key-8x7x16-4"])
    do("declare", what="welded", parts=["gear-31t-1", "spacer-15x6-2"])
    do("declare", what="aside", parts=["input-shaft-1", "parallel-key-8x7x16-1", "pinion-17t-1"])
    do("declare", what="leave_out", parts=["washer-m8-4"])
    do("kind", parts=["spacer-24x4-1"], kind="washer")
    do("name", parts=["cover-1"], name="Deckel")
    do("side_down", parts=["cover-1"], down=[0, 0, -1])
    do("order", before=["end-cap-2"], after=["end-cap-1"], reason="The far one first.")
    photo = session.store_photo("photo.png", Path("inputs/photo.png").read_bytes())
    said = {"time": 31, "tools": ["soft mallet"], "torque": "4 Nm", "notes": "Maß prüfen, 检查"}
    do("step", tasks=["cover-1"], **said, wording="Tap it down.", view=[0, 1, 0], photo=photo)
    do("operation", name="Leak test", time=25, tools=["gauge"], notes="0.3 bar")
    do("move", tasks=["gear-grease-1"], station="S2")
    state = do("lock", tasks=["housing-1", "end-cap-1"])
    do("accept", finding=next(each.key for each in state.findings if each.code == "overlap"))
    session.publish()
    do("step", tasks=["housing-1"], time=44)
    state = session.undo()
    statements = [each.text for each in state.statements]
    save("edited.json", {"undo": state.undo, "redo": state.redo, "statements": statements})
    shutil.rmtree(folder / "out" / "stations")
    shutil.copyfile(line, "inputs/editor.toml")
    shutil.copytree(folder / "photos", "inputs/photos")


def record_language():
    """Every German sentence, each with a correction that shows."""
    masp("language", "de", "--out", "inputs")
    path = Path("inputs/de.po")
    with path.open("rb") as file:
        catalogue = read_po(file)
    for message in catalogue:
        if message.id and isinstance(message.string, str):
            message.string = f"»{message.string}"
        elif message.id:
            message.string = tuple(f"»{form}" for form in message.string)
    with path.open("wb") as file:
        write_po(file, catalogue, width=0)
    clamp = "inbox/clamp_revB.step", "--bom", "inbox/clamp_revB.csv", *CLAMP[:2]
    masp("plan", *clamp, "--language", str(path), "--formats", "json", "--out", "corrected")


def record_sync():
    for name, flags in SYNC_FLAGS.items():
        masp("sync", "inbox", "--out", f"sync-{name}", "--settle", "0", *flags, code=1)
        for path in [path for pattern in LARGE for path in Path(f"sync-{name}").glob(pattern)]:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    edit_clamp("sync-defaults/clamp/B")
    save("sync.json", {f"sync-{name}": flags for name, flags in SYNC_FLAGS.items()})


def defined_in(module):
    for node in ast.parse(Path(module.__file__).read_bytes()).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                yield from (each.id for each in ast.walk(target) if isinstance(each, ast.Name))


def public_modules(package):
    """Every package, and the modules of the model."""
    yield package
    for each in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
        if each.ispkg and each.name not in ("masp_cad.samples", "masp_cad.freecad_addon"):
            yield from public_modules(import_module(each.name))
        elif package.__name__ == "masp_cad.model":
            yield import_module(each.name)


def record_surface():
    modules = {}
    for module in public_modules(masp_cad):
        names = sorted({*getattr(module, "__all__", ()), *defined_in(module)})
        facts = {n: surface["describe"](getattr(module, n)) for n in names if n[0] != "_"}
        if facts:
            modules[module.__name__] = facts
    save("surface.json", {"commands": surface["commands"](), "python": modules})


if __name__ == "__main__":
    with contextlib.chdir(sys.argv[1]):
        shutil.copytree(SAMPLES, "inbox")
        Path("inbox/no-geometry.csv").write_bytes(b"Name,Quantity\nPlate,1\n")  # a job that fails
        record_editor()
        record_language()
        record_inputs()
        record_plans()
        record_sync()
        record_surface()
        for lock in [*Path().rglob("*.lock"), *Path().rglob("lock")]:
            lock.unlink()
