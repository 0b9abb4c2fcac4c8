"""How good a plan is, and what replanning has changed, in words."""

from collections.abc import Iterator

from masp_cad.model.findings import listed
from masp_cad.model.plan import Plan, Summary

from .terminal import count

REPLANNED = "replanned"  # the finding that counts the steps moved, and their cost in balance
MEASURES = {"smooth": "deviation", "cycle": "cycle time", "stations": "number of stations"}


def bound(summary: Summary) -> str:
    return _figure(summary, summary.lower_bound)


def verdict(plan: Plan) -> str:
    summary = plan.summary
    if summary.objective == "stations":
        if summary.optimal:
            return "Proved: no line with fewer stations meets the takt."
        least = count(round(summary.lower_bound), "station")
        return f"Best found, not proved: the takt needs at least {least} (gap {summary.gap:g})."
    measure = MEASURES[summary.objective]
    if summary.optimal:
        return f"Proved: no plan has a lower {measure}."
    gap = f"{_figure(summary, summary.gap)} s"
    if summary.objective == "cycle" and summary.cycle_time:
        gap += f", {summary.gap / summary.cycle_time:.2%}"
    least = f"the lower bound on the {measure} is {bound(summary)} s"
    return f"Best found, not proved: {least} (gap {gap})."


def changes(plan: Plan) -> Iterator[str]:
    if plan.without_stations:
        yield f"Planned without {listed(plan.without_stations)}."
    if not (change := plan.replanning):
        return
    yield from (finding.message for finding in plan.findings if finding.code == REPLANNED)
    earlier = change.earlier
    yield (
        f"The earlier plan had {count(earlier.stations, 'station')}, cycle time "
        f"{earlier.cycle_time:.1f} s and standard deviation {earlier.std_dev:.3f} s."
    )


def _figure(summary: Summary, value: float) -> str:
    return f"{value:.3f}" if summary.objective == "smooth" else f"{round(value, 3):.10g}"
