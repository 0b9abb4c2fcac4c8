"""A plan as the page shows it."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from masp_cad.exporters.instructions import line_instructions
from masp_cad.importers.bom import clean_name
from masp_cad.importers.settings import PART_KINDS

from .declaring import WORDS
from .findings import Review
from .line_document import LineDocument
from .planner import Files, Planned
from .selection import Product
from .state import GroupState, ModuleState, PartState, Result, State, StationState, StepState
from .statements import Said, statements


def described(planned: Planned, files: Files) -> State:
    """All but what the session itself knows: its version, history and notices."""
    plan, product, whole = planned.plan, Product(planned), planned.matched.whole
    said = list(statements(planned, product, LineDocument(planned.source.text)))
    review = Review(planned, product, said)
    stations = tuple(_stations(planned))
    steps = {step.task: step for station in stations for step in station.steps}
    own = _own_names(planned, product)
    meshes = ascii((plan.sources[0], [(part.id, part.bbox) for part in whole.parts]))
    return State(
        model=hashlib.sha256(meshes.encode()).hexdigest()[:16],
        product=plan.product,
        revision=plan.revision,
        assembly_file=files.assembly.name,
        bom_file=files.bom.name if files.bom else "",
        line_file=str(files.line),
        folder=str(files.out),
        up=plan.up,
        parts=tuple(_parts(planned, product, said, steps, own)),
        groups=tuple(
            GroupState(
                group.id, own.get(group.id) or clean_name(group.name) or group.name, group.parent
            )
            for group in whole.groups
            if group.id in product.groups
        ),
        stations=stations,
        modules=tuple(
            ModuleState(t.id, steps[t.id].name, t.workpiece, t.parts, (*product.building(t.id),))
            for t in planned.tasks.values()
            if t.kind == "sub-assembly"
        ),
        findings=tuple(review.findings()),
        unmatched_rows=review.unmatched_rows,
        unmatched_parts=review.unmatched_parts,
        statements=tuple(each.statement for each in said),
        kinds=tuple(PART_KINDS),
        result=Result(plan.summary, tuple(s.time / s.operators for s in plan.stations)),
    )


def _own_names(planned: Planned, product: Product) -> dict[str, str]:
    """What the engineer has called parts and groups, by their ids."""
    select = product.select
    said = (each for each in planned.line.parts if select.is_mark(each.match))
    names = {id_: each.name for each in said if each.name for id_ in select.known(each.match)}
    steps = {frozenset(task.parts): task.label for task in planned.tasks.values() if task.label}
    groups = ((id_, frozenset(parts)) for id_, parts in product.groups.items())
    return names | {id_: steps[parts] for id_, parts in groups if parts in steps}


def _parts(
    planned: Planned,
    product: Product,
    said: Sequence[Said],
    steps: Mapping[str, StepState],
    names: Mapping[str, str],
) -> Iterator[PartState]:
    """A part goes by the instructions' name, and is like those that come from its bin."""
    declared: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for statement, key, *_ in said:
        for id_ in statement.parts if key in (*WORDS, "units") else ():
            declared[id_]["bought" if key == "units" else key] = None
    listed = {part.id: part for part in planned.plan.parts}
    for id_ in {**product.parts, **listed}:
        drawn, part, task = product.parts.get(id_), listed.get(id_), product.carrier.get(id_)
        own = steps[task.id] if task and len(task.parts) == 1 else None
        given = (part or product.parts[id_]).name
        yield PartState(
            id=id_,
            name=own.name if own else names.get(id_, given),
            part_number=part.part_number if part else "",
            group=drawn.groups[-1] if drawn and drawn.groups else None,
            task=task.id if task else None,
            kind=task.kind if task else "part",
            bbox=drawn.bbox if drawn else None,
            bom_line=part.bom_line if part else None,
            product=f"[{own.item}]" if own and own.item else drawn.product if drawn else id_,
            said=tuple(declared[id_]),
            given_name=given,
            item=steps[task.id].item if task else "",
        )


def _stations(planned: Planned) -> Iterator[StationState]:
    plan = planned.plan
    photos = {source.sha256: source.name for source in plan.sources if source.role == "photo"}
    words = {
        placed.step.task: (placed.name, placed.item, instruction.text)
        for station in line_instructions(plan).stations
        for instruction in station.instructions
        for placed in instruction.placements
    }
    for station in plan.stations:
        steps = []
        for step in station.steps:
            task, (name, item, sentence) = planned.tasks[step.task], words[step.task]
            steps.append(
                StepState(
                    task=task.id,
                    number=step.id,
                    name=task.label or name or task.name,
                    sentence=sentence,
                    kind=task.kind,
                    parts=step.parts,
                    workpiece=step.workpiece,
                    element=task.element,
                    direction=step.direction,
                    up=step.up,
                    time=step.time,
                    change_time=step.change_time,
                    estimated=task.estimated,
                    tools=task.tools,
                    torque=task.torque,
                    notes=task.notes,
                    wording=task.wording,
                    view=task.view,
                    photo=photos.get(task.photo, ""),
                    waivers=step.waivers,
                    locked=task.id in planned.locked,
                    item=item,
                )
            )
        yield StationState(station.id, station.name, station.time, station.operators, tuple(steps))
