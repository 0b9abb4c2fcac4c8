"""The manual's commands and examples work, and its links and flags exist."""

import re
import shlex
from pathlib import Path

import pytest
from typer.main import get_command

from masp_cad.cli.run import app
from masp_cad.importers.problems import read_problem
from masp_cad.importers.settings import read_line
from tests.editor.serving import command

ROOT = Path(__file__).resolve().parent.parent
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
LONG_PAGES = ("README.md", "editor.md", "first-project.md", "planning.md")


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```", text_of(page))


def publish_from_the_editor(arguments):
    """As a reader would: drop a STEP file on the page if it asks for one, and click Publish."""
    with command(*arguments, "--no-browser") as (_, editor):
        if not editor.state()["assembly_file"]:
            editor.upload("gearbox.step", (ROOT / "samples/gearbox/gearbox.step").read_bytes())
        answer = editor.post("publish")
        assert answer.status == 200, answer.body


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=[pytest.mark.long] * (page in LONG_PAGES))
        for page in PAGES
        if blocks(page)
    ],
)
def test_the_examples_run(page, samples, masp, tmp_path, monkeypatch):
    (tmp_path / "samples").symlink_to(samples)
    monkeypatch.chdir(tmp_path)
    for language, block in blocks(page):
        example = tmp_path / f"example.{language}"
        example.write_text(block, encoding="utf-8")
        if language == "python":
            exec(compile(block, page, "exec"), {})
        elif language == "toml":
            assert read_line(example)
        elif language == "json":
            assert read_problem(example).tasks
        for program, *arguments in map(shlex.split, block.splitlines()) if language == "sh" else ():
            if program == "cd":
                monkeypatch.chdir(*arguments)
            elif [program, *arguments[:1]] == ["masp-cad", "edit"]:
                publish_from_the_editor(arguments[1:])
            elif program == "masp-cad":
                done = masp(*arguments)
                assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_every_command_and_flag_that_is_shown_exists():
    commands = get_command(app).commands
    shown = [
        found
        for page in PAGES
        for found in re.findall(
            r"(?m)(?:^ *|`|bin/)masp-cad(?:\.exe)? ([a-z-]+)([^`\n]*)", text_of(page)
        )
        if found[0] in commands
    ]
    assert {name for name, _ in shown} == set(commands)
    for name, rest in shown:
        known = {flag for parameter in commands[name].params for flag in parameter.opts}
        assert set(re.findall(r"--[a-z-]+", rest)) <= known | {"--help"}, (name, rest)
