"""The samples give the same plan however a spreadsheet or editor saved them."""

import csv
import io
import re
from dataclasses import replace

import pytest

import masp_cad

QUICK = {"iterations": 2, "particles": 4}
SAVES = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "code page": lambda text: text.encode("cp1252"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n").encode(),
    "empty rows": lambda text: text.replace("\n", "\n\n").encode(),
}


def with_semicolons(text):
    out = io.StringIO()
    rows = csv.reader(io.StringIO(text))
    rows = ([re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", cell) for cell in row] for row in rows)
    csv.writer(out, delimiter=";").writerows(rows)
    return out.getvalue().encode()


TABLE_SAVES = SAVES | {
    "semicolons": with_semicolons,
    "title rows": lambda text: f"Parts list\nIssued 2024-03-01\n\n{text}".encode(),
    "upper case": lambda text: (
        text[: text.index("\n")].upper() + text[text.index("\n") :]
    ).encode(),
}
TOML_SAVES = SAVES | {
    "upper case": lambda text: re.sub(
        r"(?m)^(\w+ =|\[\[\w+)", lambda m: m[1].upper(), text
    ).encode()
}


def essence(result):
    tasks = [
        replace(task, materials=tuple(material.name for material in task.materials))
        for task in result.plan.problem.tasks
    ]
    return result.plan.product, result.plan.stations, tasks


@pytest.fixture(scope="module")
def gearbox(samples, tmp_path_factory):
    """Plans the gearbox, with an accent and a fraction added, from files saved in a given way."""
    source, folder = samples / "gearbox", tmp_path_factory.mktemp("saved")
    bom = (source / "bom.csv").read_text(encoding="utf-8")
    bom = bom.replace("Wide end down", "Größere Fläche nach unten").replace(",1,25,", ",1,25.5,")
    line = (source / "line.toml").read_text(encoding="utf-8").replace("Gears", "Zahnräder")

    def run(save_bom=str.encode, save_line=str.encode):
        (folder / "BOM.CSV").write_bytes(save_bom(bom))
        (folder / "line.toml").write_bytes(save_line(line))
        return masp_cad.plan(
            source / "gearbox.step", folder / "BOM.CSV", folder / "line.toml", **QUICK
        )

    return run, essence(run())


@pytest.mark.parametrize("way", TABLE_SAVES)
def test_the_bom(gearbox, way):
    run, expected = gearbox
    result = run(save_bom=TABLE_SAVES[way])
    assert essence(result) == expected
    assert any(f.code == "bom-encoding" for f in result.plan.findings) == (way == "code page")


@pytest.mark.parametrize("way", TOML_SAVES)
def test_line_toml(gearbox, way):
    run, expected = gearbox
    assert essence(run(save_line=TOML_SAVES[way])) == expected


@pytest.mark.parametrize(
    ("name", "way"),
    [*(("vehicle.json", way) for way in SAVES), *(("tasks.csv", way) for way in TABLE_SAVES)],
)
def test_problem_files(samples, tmp_path, name, way):
    text = "Task,Name,Time,After\na,Gehäuse,4.5,\nb,Welle,3,a\nc,Deckel,6.25,a\nd,Prüfen,2,b\n"
    if name.endswith(".json"):
        text = (samples / "paper" / name).read_text(encoding="utf-8")
    stations = 8 if name.endswith(".json") else 2
    plans = []
    for save in (str.encode, TABLE_SAVES[way]):
        (tmp_path / name).write_bytes(save(text))
        plans.append(essence(masp_cad.solve(tmp_path / name, stations=stations, **QUICK)))
    assert plans[0] == plans[1]
