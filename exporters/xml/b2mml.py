"""The plan as a B2MML (ISA-95) OperationsDefinition. Elements follow the schema's order."""

from collections import defaultdict

from lxml import etree

from masp_cad.model.plan import Plan, PlanPart, Step
from masp_cad.model.problem import MAIN, Task

from ..instructions import Instruction, LineInstructions, StationInstructions
from ..text import figure, one_line, printable

NAMESPACE = "http://www.mesa.org/xml/B2MML"

Element = etree._Element


def b2mml_xml(plan: Plan, line: LineInstructions) -> bytes:
    """A station is an OperationsSegment, and each of its steps an OperationsSegmentChild."""
    root = etree.Element(f"{{{NAMESPACE}}}OperationsDefinition", nsmap={None: NAMESPACE})  # type: ignore[dict-item]
    _add(root, "ID", _product_id(line))
    _add(root, "Description", line.title)
    if line.revision:
        _add(root, "Version", line.revision)
    _add(root, "OperationsType", "Production")

    tasks = {task.id: task for task in plan.problem.tasks}
    parts = {part.id: part for part in plan.parts}
    steps = {step.task: step for station in plan.stations for step in station.steps}
    waits: dict[str, dict[str, str]] = defaultdict(dict)
    for rule in plan.problem.rules:
        waits[rule.after][_step_id(steps[rule.before])] = rule.reason
    previous_station, previous_step = "", ""
    for station in line.stations:
        produces = line if station is line.stations[-1] else None
        segment = _station(root, station, previous_station, produces)
        previous_station = f"station-{station.id}"
        for instruction, turn in station.with_turns():
            for step in (placement.step for placement in instruction.placements):
                turned = turn if turn and turn.steps == step.id else None
                child = _step(segment, step, tasks[step.task], instruction, turned)
                _materials(child, step, tasks[step.task], parts)
                # The paths are free only in the planned order, whatever the rules leave open.
                planned = {previous_step: "the planned order"} if previous_step else {}
                for before, reason in (planned | waits[step.task]).items():
                    _dependency(child, _step_id(step), before, reason)
                previous_step = _step_id(step)
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _station(
    root: Element, station: StationInstructions, previous: str, produces: LineInstructions | None
) -> Element:
    segment, id_ = _add(root, "OperationsSegment"), f"station-{station.id}"
    _add(segment, "ID", id_)
    _add(segment, "Description", station.name or station.title)
    scope = _add(segment, "HierarchyScope")
    _add(scope, "EquipmentID", station.id)
    _add(scope, "EquipmentLevel", "WorkUnit")
    _add(segment, "Duration", f"PT{figure(station.time, 3)}S")
    people = _add(segment, "PersonnelSpecification")
    _add(people, "ID", f"{id_}-operators")
    _quantity(people, station.operators, "persons")
    if produces:
        _product(segment, produces)
    if previous:
        _dependency(segment, id_, previous, "the order of the line")
    return segment


def _product(segment: Element, line: LineInstructions) -> None:
    """What the consumed parts come to: one product, which leaves the last station."""
    material = _add(segment, "MaterialSpecification")
    _add(material, "ID", "finished-product")
    _add(material, "MaterialDefinitionID", _product_id(line))
    _add(material, "Description", line.title)
    _add(material, "MaterialUse", "Produced")
    _quantity(material, 1, "pieces")


def _step(
    segment: Element, step: Step, task: Task, instruction: Instruction, turn: Instruction | None
) -> Element:
    child = _add(segment, "OperationsSegmentChild")
    _add(child, "ID", _step_id(step))
    words = " ".join(instruction.lines)
    if len(instruction.placements) > 1:
        words = instruction.language.say("Steps {ids}: {text}", ids=instruction.steps, text=words)
    _add(child, "Description", " ".join((*(turn.lines if turn else ()), words)))
    for caution in (*(turn.cautions if turn else ()), *instruction.cautions):
        _add(child, "Description", caution.text)
    _add(child, "Duration", f"PT{figure(step.time + step.change_time, 3)}S")
    parameters = {
        "Order": step.id,
        "Task": step.task,
        "Item": next(each.item for each in instruction.placements if each.step is step),
        "Workpiece": step.workpiece if step.workpiece != MAIN else "",
        "Direction": " ".join(figure(c, 6) for c in step.direction or ()),
        "Torque": instruction.torque,
        "TimeEstimated": "true" if task.estimated else "",
        "ToolsEstimated": "true" if task.estimated_tools and step.tools else "",
        "Waivers": "; ".join(f"{waiver.reason}: {waiver.against}" for waiver in step.waivers),
    }
    for name, value in parameters.items():
        if value:
            parameter = _add(child, "ParameterSpecification")
            _add(parameter, "ID", name)
            _add(_add(parameter, "Value"), "ValueString", value)
    for number, tool in enumerate(step.tools, 1):
        equipment = _add(child, "EquipmentSpecification")
        _add(equipment, "ID", f"{_step_id(step)}-tool-{number}")
        _add(equipment, "EquipmentClassID", tool)
    return child


def _materials(child: Element, step: Step, task: Task, parts: dict[str, PlanPart]) -> None:
    """Each part is consumed once: a sub-assembly's in the steps that build it."""
    used: list[tuple[str, str, str, str]] = []
    if task.is_bought_whole:
        used.append((task.part_number or task.name, task.name, "Consumed", "1"))
    elif task.kind != "sub-assembly":
        for part in (parts[id_] for id_ in step.parts):
            used.append(
                (part.part_number or part.name, part.name, "Consumed", part.quantity or "1")
            )
    for each in task.materials:  # its amount is for the whole product, and may span several steps
        text = f"{each.name} ({each.quantity} for one product)" if each.quantity else each.name
        used.append((each.part_number or each.name, text, "Consumable", ""))
    for number, (definition, description, use, amount) in enumerate(used, 1):
        material = _add(child, "MaterialSpecification")
        _add(material, "ID", f"{_step_id(step)}-material-{number}")
        _add(material, "MaterialDefinitionID", definition)
        count, _, unit = amount.partition(" ")
        is_number = count.isascii() and count.replace(".", "", 1).isdigit()
        _add(
            material,
            "Description",
            description + ("" if is_number or not amount else f" ({amount})"),
        )
        _add(material, "MaterialUse", use)
        if is_number:
            _quantity(material, float(count), unit or "pieces")


def _dependency(parent: Element, own: str, before: str, reason: str) -> None:
    dependency = _add(parent, "SegmentDependency")
    _add(dependency, "ID", f"{own}-after-{before}")
    if reason:
        _add(dependency, "Description", reason)
    _add(dependency, "Dependency", "AfterEnd")
    _add(dependency, "SegmentID", before)


def _quantity(parent: Element, amount: float, unit: str) -> None:
    quantity = _add(parent, "Quantity")
    _add(quantity, "QuantityString", figure(amount, 6))
    _add(quantity, "UnitOfMeasure", unit)


def _product_id(line: LineInstructions) -> str:
    return line.product or "product"


def _step_id(step: Step) -> str:
    return f"step-{step.id}"


def _add(parent: Element, tag: str, text: str | None = None) -> Element:
    element = etree.SubElement(parent, f"{{{NAMESPACE}}}{tag}")
    element.text = None if text is None else printable(one_line(text))
    return element
