from lxml import etree

from masp_cad.exporters.instructions.compose import line_instructions
from masp_cad.exporters.xml.instructions import SCHEMA, line_xml, station_xml
from tests.exporters.plans import gearbox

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
