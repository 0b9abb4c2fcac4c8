"""Hold a plan against gravity: does each workpiece stand, and does it keep its parts?"""

import math
from collections.abc import Iterator

from masp_cad.model.assembly import Assembly
from masp_cad.model.plan import Plan

from .bench import Bench
from .stance import tipping
from .transfer import Limits, falls

# A part must be clearly free now, and clearly stopped later.
NOW = Limits(drop=5.5, ledge=0.005, sunk=0.5, overlap=0.02)
LATER = Limits(drop=4.5, ledge=0.3, sunk=0.1)


def against_gravity(plan: Plan, assembly: Assembly) -> Iterator[str]:
    """Violations in words. A plan whose steps have no `up` claims nothing of this."""
    steps = [(station.id, step) for station in plan.stations for step in station.steps]
    if not any(step.up for _, step in steps):
        return
    # Steps without a usable direction or `up` leave no way to tell how a workpiece lies.
    vectors = [(station, step, step.up or step.direction) for station, step in steps]
    if unusable := [(s, step) for s, step, v in vectors if v and not 0 < math.hypot(*v) < math.inf]:
        yield from (f"station {s}, step {step.id}: no way is up" for s, step in unusable)
        return
    bench = Bench(plan, assembly)
    for (station, step, _, _), overhang in tipping(plan, bench):
        yield (
            f"station {station}, step {step.id}: {step.workpiece} would tip without a fixture, as "
            f"its centre of mass is {overhang:.1f} mm beyond what it stands on"
        )
    declared = {part for f in plan.findings if f.code == "travels-loose" for part in f.parts}
    for station, step, stop in falls(plan, bench, NOW, LATER):
        if declared.isdisjoint(step.parts):
            yield (
                f"station {station}, step {step.id}: {step.task} can drop on the way to the next "
                f"station, as {stop.task} only holds it from step {stop.id}"
            )
