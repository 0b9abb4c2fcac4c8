"""A plant's corrected .po file, made from a release's sentences, still words the instructions."""

from pathlib import Path

from babel.messages.pofile import read_po
from lxml import etree

from masp_cad.importers.settings import read_language
from tests.release.conftest import releases_with
from tests.release.stored import load

pytestmark = releases_with("corrected")
MARK = "»"  # with which record.py begins each correction


def sentences(path):
    with Path(path).open("rb") as file:
        return {message.id for message in read_po(file) if message.id}


def test_every_correction_is_read(release):
    code, messages = read_language("inputs/de.po")
    stored = load("corrected/plan.json")["translations"]
    assert (code, {english: list(forms) for english, forms in messages.items()}) == ("de", stored)
    assert len(messages) == len(sentences("inputs/de.po"))


def test_no_correction_has_lost_its_sentence(release, cli):
    cli("language", "de", "--out", "new")
    assert sentences("inputs/de.po") - sentences("new/de.po") == set()


def test_the_corrections_reach_the_instructions(release, cli):
    clamp = "inbox/clamp_revB.step", "--stations", 2, "--iterations", 2
    cli("plan", *clamp, "--language", "inputs/de.po", "--formats", "xml", "--out", "new")
    texts = etree.parse("new/work-instructions.xml").findall(".//{*}Instruction/{*}Text")
    assert len(texts) >= 4
    assert [each.text for each in texts if not each.text.startswith(MARK)] == []
