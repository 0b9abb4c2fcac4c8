"""Plans built by hand."""

import statistics
import subprocess

from masp_cad.model.findings import Finding
from masp_cad.model.plan import Plan, PlanPart, StationPlan, Step, Summary
from masp_cad.model.problem import Material, Move, Problem, Rule, Station, Task, Waiver
from tests.programs import find_program

DOWN, UP, EAST = (0.0, 0.0, -1.0), (0.0, 0.0, 1.0), (1.0, 0.0, 0.0)


def task(id, name=None, direction=DOWN, waivers=(), blocked_by=(), **fields):
    """A task that moves the part of its own id, named by that id up to its last dash."""
    moves = (Move(direction, blocked_by, tuple(Waiver(*w) for w in waivers)),) if direction else ()
    name = id.rsplit("-", 1)[0] if name is None else name
    return Task(id, **{"time": 5.0, "name": name, "parts": (id,), "moves": moves} | fields)


def plan_of(*stations, ids=None, geometry=True, rules=(), parts=(), interference=None, **fields):
    """Each station is a list of tasks. The n-th part is a 10 mm cube at x = 20 n."""
    ids = ids or [f"S{n + 1}" for n in range(len(stations))]
    tasks = [each for station in stations for each in station]
    known = {}
    for each in tasks:
        for part in each.parts:
            x = 20.0 * len(known)
            box = ((x, 0.0, 0.0), (x + 10, 10.0, 10.0)) if geometry and each.moves else None
            name, number = (each.name, each.part_number) if part == each.id else (part, "")
            known.setdefault(part, PlanPart(part, name, number, bbox=box))
    known |= {part.id: part for part in parts}
    numbers = {each.id: str(10 * (n + 1)) for n, each in enumerate(tasks)}
    planned = []
    for id, station in zip(ids, stations, strict=True):
        steps = tuple(_step(numbers[each.id], each) for each in station)
        planned.append(StationPlan(id, sum(s.time + s.change_time for s in steps), steps))
    times = [station.time for station in planned]
    efficiency = sum(times) / (len(times) * max(times))
    return Plan(
        summary=Summary(len(times), max(times), statistics.pstdev(times), efficiency, 0.0, False),
        parts=tuple(known.values()),
        stations=tuple(planned),
        problem=Problem(
            tuple(tasks), tuple(map(Station, ids)), tuple(rules), interference=interference or {}
        ),
        **fields,
    )


def _step(number, task):
    direction = task.moves[0].direction if task.moves else None
    waivers = task.moves[0].waivers if task.moves else ()
    change = 2.0 if task.tools else 0.0
    return Step(
        number,
        task.id,
        task.parts,
        task.workpiece,
        direction,
        task.time,
        change,
        task.tools,
        waivers,
        task.up,
    )


def gearbox():
    """Three stations with a sub-assembly, a bought-in unit, screws, a nut and an operation."""
    screws = [
        task(
            f"screw-{n}",
            "Socket screw M5×16",
            kind="screw",
            part_number="ISO4762-M5x16",
            tools=("hex key 4",),
            estimated=True,
            estimated_tools=True,
            holds=("cover", "housing"),
            touches=("housing", "cover"),
            waivers=[("housing", "thread")],
            torque="6 Nm",
            materials=(Material("Threadlocker", "0.1 ml", "TL-243"),),
        )
        for n in range(1, 5)
    ]
    return plan_of(
        [
            task("housing", part_number="H-100", time=12.0),
            task(
                "bearing", kind="bearing", touches=("housing",), waivers=[("housing", "press-fit")]
            ),
            task("shaft", kind="shaft", workpiece="drive"),
            task("gear", kind="gear", workpiece="drive", touches=("shaft",), direction=EAST),
        ],
        [
            task("drive", kind="sub-assembly", parts=("shaft", "gear"), touches=("bearing",)),
            task("cover", touches=("housing",), notes="Keep the seal face clean."),
            *screws,
        ],
        [
            task(
                "motor",
                kind="unit",
                part_number="M-24",
                parts=("stator", "rotor"),
                direction=EAST,
                touches=("housing", "bolt"),
                rests_on=(),
                blocked_by=("bolt",),
            ),
            task("bolt", kind="screw", holds=("motor", "housing"), touches=("nut",), torque="9 Nm"),
            task(
                "nut", kind="nut", direction=UP, touches=("bolt", "housing"), tools=("spanner 10",)
            ),
            task("test", "Turn the shaft by hand", None, kind="operation", parts=()),
        ],
        rules=[Rule("cover", "screw-1", "a fastener follows what it clamps")],
        levels={"cover": 2, "screw-1": 3},
        product="Gearbox",
        revision="B",
        findings=(Finding("overlap", ("bearing", "housing"), "They overlap by 0.2 mm."),),
        timings={"solve": 0.4},
    )


def pdf_text(path):
    command = [find_program("pdftotext"), "-raw", "-enc", "UTF-8", path, "-"]
    return subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout
