"""Plans written out by hand, for assemblies whose answers are known by construction."""

from masp_cad.model.plan import Plan, PlanPart, StationPlan, Step, Summary
from masp_cad.model.problem import MAIN, Problem, Waiver

UP, DOWN = (0.0, 0.0, 1.0), (0.0, 0.0, -1.0)


def move(*parts, along=DOWN, onto=MAIN, through=()):
    return parts, onto, along, tuple(Waiver(part, "user") for part in through)


def plan_of(assembly, *moves, **fields):
    steps = tuple(
        Step(str(10 * number), parts[0], parts, onto, along, 1.0, waivers=waivers)
        for number, (parts, onto, along, waivers) in enumerate(moves, 1)
    )
    parts = tuple(PlanPart(p.id, p.name, bbox=p.bbox, cad_id=p.id) for p in assembly.parts)
    return Plan(
        summary=Summary(1, len(steps), 0, 1, 0, True),
        stations=(StationPlan("S1", len(steps), steps),),
        problem=Problem(()),
        **{"parts": parts, **fields},
    )
