from pathlib import Path

from lxml import etree

from masp_cad.exporters import frames
from masp_cad.exporters.instructions.compose import line_instructions
from masp_cad.exporters.xml import b2mml_xml
from masp_cad.exporters.xml.instructions import SCHEMA, line_xml, station_xml
from tests.exporters.plans import DOWN, gearbox, plan_of
from tests.gravity import fit

RELEASE = Path(__file__).parents[2] / "release"
PLAN = gearbox()
LINE = line_instructions(PLAN)
VALIDATOR = etree.XMLSchema(file=str(SCHEMA))


def steps(root):
    return [(step.get("id"), tuple(step.xpath("Part/@id"))) for step in root.iter("Step")]


def test_every_step_and_part_is_in_valid_xml():
    root = etree.fromstring(line_xml(PLAN, LINE))
    VALIDATOR.assertValid(root)
    assert steps(root) == [(s.id, s.parts) for station in PLAN.stations for s in station.steps]
    for station, words in zip(PLAN.stations, LINE.stations, strict=True):
        root = etree.fromstring(station_xml(LINE, words))
        VALIDATOR.assertValid(root)
        assert steps(root) == [(step.id, step.parts) for step in station.steps]
        assert sum(map(float, root.xpath("//Instruction/@time"))) == station.time


def test_estimates_and_waivers_are_marked():
    root = etree.fromstring(line_xml(PLAN, LINE))
    assert root.xpath("//Instruction[@estimated='true']/@steps") == ["70–100"]
    assert root.xpath("//Tools/Tool[@estimated='true']/text()") == ["hex key 4"]
    assert root.xpath("//Step[@id='20']/Waiver/@reason") == ["press-fit"]


def test_the_schema_refuses_a_step_given_twice():
    root = etree.fromstring(line_xml(PLAN, LINE))
    root.xpath("//Step")[1].set("id", "10")
    assert not VALIDATOR.validate(root)


def test_items_sections_and_the_tightening_order_are_in_the_xml():
    root = etree.fromstring(line_xml(PLAN, LINE))
    assert (
        root.xpath("//Item[@name='cover']/@item") == root.xpath("//Step[@id='60']/@item") == ["5"]
    )
    assert sorted(root.xpath("//Step/@tightening")) == ["1", "2", "3", "4"]
    assert root.xpath("//Section[@workpiece='drive']/text()") == ["Sub-assembly [A]: drive"]


def test_a_turn_is_in_every_format():
    plan = plan_of([fit("base"), fit("foot", DOWN)])
    line, turn = line_instructions(plan), "Turn the workpiece over, left to right."
    root = etree.fromstring(line_xml(plan, line))
    VALIDATOR.assertValid(root)
    assert root.xpath("//Instruction[@kind='turn']/Text/text()") == [turn]
    assert f"{turn} Add foot [2].".encode() in b2mml_xml(plan, line)
    assert frames.steps(plan)["instruction"][1] == f"{turn} Add foot [2]."


def test_released_files_stay_valid():
    files = sorted(RELEASE.rglob("*.xml"))
    ours = [root for root in map(etree.parse, files) if root.getroot().tag == "WorkInstructions"]
    assert ours
    for each in ours:
        VALIDATOR.assertValid(each)
