import json
import re
from dataclasses import replace

import pytest
from lxml import etree
from typer.testing import CliRunner

import masp_cad
from masp_cad.cli.run import app
from masp_cad.exporters.instructions import line_instructions
from masp_cad.exporters.language import language_of
from masp_cad.exporters.xml.instructions import SCHEMA
from masp_cad.importers.plans import read_plan
from masp_cad.importers.settings import read_language, table_files
from masp_cad.model.errors import InputError
from masp_cad.model.languages import LANGUAGES, PLACE
from masp_cad.revisions import changes_between
from tests.exporters.language.sentences import sentences
from tests.exporters.plans import gearbox, plan_of, task

POLISH = """msgid ""
msgstr "Language: pl\\n"

msgid "Station {id}"
msgstr "Stanowisko {id}"

msgid "Do task {ids}."
msgid_plural "Do tasks {ids}."
msgstr[0] "Wykonaj czynność {ids}."
msgstr[1] "Wykonaj czynności {ids}."
msgstr[2] "Wykonaj wiele czynności {ids}."
"""


@pytest.fixture
def problem(tmp_path):
    path = tmp_path / "tasks.json"
    path.write_text(json.dumps({"tasks": [{"id": "7", "time": 2.5}]}), "utf-8")
    return path


def first(plan):
    station = line_instructions(plan).stations[0]
    return station.title, station.instructions[0].text


@pytest.mark.parametrize("code", LANGUAGES[1:])
def test_each_catalogue_has_every_sentence_with_its_places(code):
    messages = language_of(code).messages
    assert set(messages) == set(sentences())
    for english, forms in messages.items():
        for form in forms:
            assert set(PLACE.findall(form)) == set(PLACE.findall(english)), form


def test_numbers_and_lists_are_the_languages_own():
    assert [(language_of(c).number(2.5), language_of(c).listed("abc")) for c in LANGUAGES] == [
        ("2.5", "a, b and c"),
        ("2,5", "a, b und c"),
        ("2,5", "a, b y c"),
        ("2.5", "a、b和c"),
    ]


def test_our_words_are_translated_and_the_users_never():
    ours = {"tools": ("hex key 2.5",), "estimated_tools": True}
    tasks = [
        task("plate", notes="Tools {part} Probably needs: press and spanner 10."),
        task("screw", touches=("plate",), tools=("press",), notes="Probably needs: luck."),
        task("nut", "{mate}", touches=("plate",), **ours),
    ]
    (station,) = line_instructions(plan_of(tasks, language="de")).stations
    plate, screw, nut = station.instructions
    assert plate.notes == "Tools {part} Vermutlich nötig: Presse und Schraubenschlüssel SW 10."
    assert screw.lines == ("screw [2] in plate [1] einpressen.", "Hinweis: Probably needs: luck.")
    assert nut.text == "{mate} [3] an plate [1] anbringen."
    assert [*map(str, station.tools)] == ["press", "Innensechskantschlüssel 2,5 (geschätzt)"]


@pytest.mark.parametrize("code", LANGUAGES[1:])
def test_no_english_of_ours_is_left(code):
    for station in line_instructions(replace(gearbox(), language=code)).stations:
        texts = [*station.notes, station.frame, *(each.text for each in station.leaves)]
        for each in station.instructions:
            if each.kind != "operation":
                texts += [each.text, *each.details, *(caution.text for caution in each.cautions)]
        assert not re.search(r"\b(the|with|from|it|to)\b", " ".join(texts))


def test_the_flag_beats_line_toml_and_is_stored(problem, tmp_path):
    line, out = tmp_path / "line.toml", tmp_path / "out"
    line.write_text('stations = 1\nlanguage = "DE"', "utf-8")
    german = masp_cad.solve(problem, line).plan
    assert first(german) == ("Station S1", "Arbeitsgang 7 ausführen.")
    assert first(masp_cad.solve(problem, line, language="zh_CN").plan)[0] == "工位 S1"
    flags = ["--line", line, "--language", "es", "--formats", "json,xml", "--out", out]
    assert CliRunner().invoke(app, ["solve", *map(str, [problem, *flags])]).exit_code == 0
    assert first(read_plan(out)) == ("Estación S1", "Realice la tarea 7.")
    written = etree.parse(out / "work-instructions.xml")
    etree.XMLSchema(file=str(SCHEMA)).assertValid(written)
    assert written.getroot().get("language") == "es"
    assert "the language changed" in changes_between(german, read_plan(out)).stations[0].reasons


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_plant_adds_a_language_and_the_plan_keeps_it(problem, tmp_path, encoding):
    own, line = tmp_path / "ours.po", tmp_path / "line.toml"
    own.write_text(POLISH, encoding, newline="\r\n")
    line.write_text('stations = 1\nlanguage = "ours.po"', "utf-8")
    assert table_files(line) == [own]  # so that sync sees it change
    masp_cad.solve(problem, line).write(tmp_path / "out", "json")
    own.unlink()
    plan = read_plan(tmp_path / "out")
    assert first(plan) == ("Stanowisko S1", "Wykonaj czynność 7.")
    polish = line_instructions(plan).language
    assert "wiele" in polish.count("Do task {ids}.", "Do tasks {ids}.", 5, ids="")
    assert polish.say("Tools") == "Tools"


def test_a_plant_corrects_the_catalogue_that_the_command_writes(problem, tmp_path):
    for code in (*LANGUAGES, "pl"):
        assert CliRunner().invoke(app, ["language", code, "--out", str(tmp_path)]).exit_code == 0
        assert read_language(str(tmp_path / f"{code}.po")) == (code, language_of(code).messages)
    own = tmp_path / "de.po"
    own.write_text(own.read_text("utf-8").replace("Arbeitsgang ", "Vorgang "), "utf-8")
    assert (
        first(masp_cad.solve(problem, stations=1, language=own).plan)[1] == "Vorgang 7 ausführen."
    )
    again = CliRunner().invoke(app, ["language", "de", "--out", str(tmp_path)])
    assert "exists already" in str(again.exception)
    assert "Vorgang" in own.read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (POLISH.replace("Stanowisko {id}", "Stanowisko"), r"line 4.*lacks \{id\}"),
        (POLISH.replace("Stanowisko {id}", "{id} {nr}"), r"line 4.*cannot have \{nr\}"),
        ('msgid "Tools"\nmsgstr "Narzędzia"', "its language is not known"),
        (POLISH.replace("Language: pl", "Language: de"), "line 7.*plural forms"),
        (POLISH + "\nnonsense\n", "line 13.*not a gettext catalogue"),
    ],
)
def test_a_faulty_catalogue_is_refused_with_its_place(problem, tmp_path, text, cause):
    (tmp_path / "ours.po").write_text(text, "utf-8")
    with pytest.raises(InputError, match=f"ours.po.*{cause}"):
        masp_cad.solve(problem, stations=1, language=tmp_path / "ours.po")


@pytest.mark.parametrize("language", ["fr", "zh-TW", "german", "../de", "missing.po"])
def test_a_language_that_we_lack_is_refused(problem, language):
    with pytest.raises(InputError, match=r"en, de, es, zh or a \.po file|missing\.po"):
        masp_cad.solve(problem, stations=1, language=language)
