"""Work instructions as XML, valid against work-instructions.xsd."""

from pathlib import Path

from lxml import etree

from masp_cad.model.directions import Vector
from masp_cad.model.plan import Plan

from ..instructions import Instruction, LineInstructions, Pick, Placement, StationInstructions
from ..text import figure, printable

SCHEMA = Path(__file__).parents[1] / "work-instructions.xsd"

_Value = str | float | bool | None


def line_xml(plan: Plan, line: LineInstructions) -> bytes:
    root, summary = _root(line), plan.summary
    _add(
        root,
        "Summary",
        stations=summary.stations,
        cycleTime=summary.cycle_time,
        stdDev=summary.std_dev,
        efficiency=summary.efficiency,
        takt=summary.takt,
        estimated=any(station.estimated for station in line.stations),
    )
    for station in line.stations:
        _station(root, station, "")
    for finding in plan.findings:
        element = _add(root, "Finding", code=finding.code, severity=finding.severity)
        _add(element, "Text", finding.message)
        for part in finding.parts:
            _add(element, "PartRef", ref=part)
    return _encode(root)


def station_xml(line: LineInstructions, station: StationInstructions) -> bytes:
    root = _root(line)
    _station(root, station, "../")
    return _encode(root)


def _root(line: LineInstructions) -> etree._Element:
    product, revision = printable(line.product), printable(line.revision)
    root = etree.Element("WorkInstructions", format="1", product=product, revision=revision)
    root.set("language", printable(line.language.code))
    return root


def _station(root: etree._Element, station: StationInstructions, home: str) -> None:
    """home: the way from this file to the output folder."""
    element = _add(
        root,
        "Station",
        id=station.id,
        name=station.name or None,
        operators=station.operators,
        time=station.time,
        estimated=station.estimated,
    )
    for note in filter(None, (*station.notes, station.frame)):
        _add(element, "Note", note)
    picks = _add(element, "PickList")
    for pick in station.picks:
        _pick(picks, pick)
    tools = _add(element, "Tools")
    for tool in station.tools:
        _add(tools, "Tool", tool.name, estimated=tool.estimated)
    for work in station.arrives:
        _add(element, "Arrives", work.text, workpiece=work.id, station=work.station)
    for section in station.sections:
        if section.title:
            _add(element, "Section", section.title, workpiece=section.workpiece)
        for instruction in station.instructions[section.start : section.stop]:
            _instruction(element, instruction, home)
    for work in station.leaves:
        _add(element, "Leaves", work.text, workpiece=work.id, station=work.station or None)


def _pick(parent: etree._Element, pick: Pick) -> None:
    element = _add(
        parent,
        "Material" if pick.material else "Item",
        name=pick.name,
        partNumber=pick.part_number or None,
        count=pick.count,
        amount=pick.amount or None,
        description=pick.description or None,
        fromStation=pick.from_station or None,
        steps=pick.steps,
        item=pick.item or None,
        shortName=pick.short_name or None,
    )
    for part in pick.parts:
        _add(element, "PartRef", ref=part)


def _instruction(parent: etree._Element, instruction: Instruction, home: str) -> None:
    element = _add(
        parent,
        "Instruction",
        steps=instruction.steps,
        count=len(instruction.placements),
        time=instruction.time,
        estimated=instruction.estimated,
        kind=instruction.kind,
        side=instruction.side,
    )
    _add(element, "Text", instruction.text)
    if instruction.picture:
        _add(element, "Picture", href=home + instruction.picture_file)
    for detail in instruction.details:
        _add(element, "Detail", detail)
    if instruction.torque:
        _add(element, "Torque", instruction.torque)
    if instruction.notes:
        _add(element, "Note", instruction.notes)
    for caution in instruction.cautions:
        _add(element, "Caution", caution.text, reason=caution.reason)
    for tool in instruction.tools:
        _add(element, "Tool", tool.name, estimated=tool.estimated)
    order = {id_: place for place, id_ in enumerate(instruction.tightening, 1)}
    for placement in instruction.placements:
        _step(element, placement, order.get(placement.step.id))
    if instruction.kind == "turn" or any(each.step.direction for each in instruction.placements):
        _vector(element, "Up", instruction.stance.up)
        _vector(element, "Front", instruction.stance.front)


def _step(parent: etree._Element, placement: Placement, tightening: int | None) -> None:
    step = placement.step
    element = _add(
        parent,
        "Step",
        id=step.id,
        task=step.task,
        workpiece=step.workpiece,
        time=step.time,
        changeTime=step.change_time,
        item=placement.item or None,
        tightening=tightening,
    )
    for part in step.parts:
        _add(element, "Part", id=part)
    _vector(element, "Direction", step.direction)
    _vector(element, "Position", placement.position)
    for waiver in step.waivers:
        _add(element, "Waiver", against=waiver.against, reason=waiver.reason)
    for term, seconds in placement.terms:
        _add(element, "Term", name=term, time=seconds)


def _vector(parent: etree._Element, tag: str, vector: Vector | None) -> None:
    if vector is not None:
        _add(parent, tag, x=vector[0], y=vector[1], z=vector[2])


def _add(
    parent: etree._Element, tag: str, text: str | None = None, /, **attributes: _Value
) -> etree._Element:
    given = {name: _lexical(value) for name, value in attributes.items() if value is not None}
    element = etree.SubElement(parent, tag, given)
    if text is not None:
        element.text = printable(text)
    return element


def _lexical(value: str | float | bool) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return printable(value) if isinstance(value, str) else figure(value, 6)


def _encode(root: etree._Element) -> bytes:
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
