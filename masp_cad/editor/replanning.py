"""From a change to the plan that it gives, with what the engineer has to be told or asked."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from masp_cad.model.errors import InfeasibleError, InputError, MaspError
from masp_cad.model.findings import listed
from masp_cad.model.line import Options
from masp_cad.run.mentions import named
from masp_cad.run.progress import Progress
from masp_cad.run.saved_sequence import Keep

from .changes import Change, EditStep
from .errors import MovesLocked, Refused
from .planner import Planned, Planner, Prepared
from .revising import Revision
from .selection import Product
from .words import without_flags

NO_FLAGS = Options()
UNSEEN = 0.05  # seconds: less than the page shows
MOST_ASKED = 12  # steps that a question names
# What a line may be made slower to mend.
FLAWS = {
    "travels-loose": "fewer parts travel loose",
    "habits-given-up": "it keeps closer to a fitter's order",
    "joint-split": "fewer joints are split between stations",
}


class Replanned(NamedTuple):
    planned: Planned
    label: str  # what was done, in a few words
    notices: list[str]


class Replanning:
    def __init__(self, planner: Planner, base: Planned, progress: Progress) -> None:
        self._planner, self._base, self._progress = planner, base, progress

    def after(self, change: Change, may_move: Collection[str] = ()) -> Replanned:
        """Raises Refused, or MovesLocked for locked steps other than those that `may_move`."""
        try:
            return self._after(change, may_move)
        except (Refused, MovesLocked):
            raise
        except MaspError as error:
            raise self._refusal(error) from None

    def _after(self, change: Change, may_move: Collection[str]) -> Replanned:
        base, revision = self._base, Revision(self._base)
        label = revision.apply(self._without_needless_blanks(change))
        source = self._prepared(revision)
        rebuilt = _way_of_building(source) != _way_of_building(base.source)
        keep: Keep = "most" if revision.keep == "all" and rebuilt else revision.keep
        planned = self._balanced(source, keep)
        notices = list(revision.notices)
        if keep == "locked":
            planned, verdict = self._the_better(planned, revision)
            notices += filter(None, [verdict or _held_back(base, planned)])
        _ask_about_locks(base, planned, may_move)
        told = ("locks-released", "sequence-revised") if keep == "all" else ("locks-released",)
        unkept = [named(f, base.names) for f in planned.cases.findings if f.code in told]
        if unkept or not planned.follows_sequence:  # the result goes into the sequence
            planned = self._planner.plan(Revision(planned).content(), NO_FLAGS, self._progress)
        return Replanned(planned, label, notices + unkept)

    def _prepared(self, revision: Revision) -> Prepared:
        return self._planner.prepare(revision.content(), NO_FLAGS, self._progress)

    def _balanced(self, source: Prepared, keep: Keep) -> Planned:
        """The search for a takt gives up on a cycle time without turns, which no line has."""
        goal = source.job.goals[0]
        try:
            return self._planner.balance(source, self._progress, keep)
        except InfeasibleError as error:
            if not (goal.options.stations and goal.options.takt and "least cycle" in str(error)):
                raise
        free = replace(goal, options=replace(goal.options, takt=None, objective="cycle"))
        job, drafted = replace(source.job, goals=(free,)), source.drafted._replace(saved=None)
        source = source._replace(job=job, drafted=drafted)
        best = self._planner.balance(source, self._progress).cases.summary
        raise Refused(
            f"No plan was found that meets the takt of {goal.options.takt:g} s on {best.stations} "
            f"station{'s' * (best.stations > 1)}: the least cycle time found is "
            f"{best.cycle_time:.1f} s. Add stations, or raise the takt."
        )

    def _without_needless_blanks(self, change: Change) -> Change:
        """A blank is saved only where the BOM gives something, or it would hide a later BOM's."""
        if not isinstance(change, EditStep):
            return change
        blank = [key for key in ("tools", "torque", "notes") if getattr(change, key) in ("", ())]
        if not blank:
            return change
        revision = Revision(self._base)
        revision.apply(change.model_copy(update=dict.fromkeys(blank)))
        tasks = self._prepared(revision).drafted.draft.problem.tasks
        given = {key for key in blank for t in tasks if t.id in change.tasks and getattr(t, key)}
        return change.model_copy(update=dict.fromkeys(set(blank) - given))

    def _the_better(self, fresh: Planned, revision: Revision) -> tuple[Planned, str]:
        """A search begins from nothing, so the line as it stands may beat what it finds."""
        old, new = self._base.cases.summary, fresh.cases.summary
        counted = new.objective != "stations"
        if new.stations < old.stations or (counted and new.stations != old.stations):
            return fresh, ""
        if new.takt and old.cycle_time > new.takt:
            return fresh, ""
        slower, rougher = new.cycle_time - old.cycle_time, new.std_dev - old.std_dev
        same_length = new.stations == old.stations
        if same_length and slower < -UNSEEN:
            return fresh, "The cycle time is shorter, for a larger deviation." * (rougher > UNSEEN)
        if same_length and slower <= UNSEEN and rougher < -UNSEEN:
            return fresh, ""
        mended = [
            why for code, why in FLAWS.items() if _size(fresh, code) < _size(self._base, code)
        ]
        if mended:
            return fresh, f"The balance is no better, but {listed(mended)}."
        revision.keep_line(new.takt)
        with suppress(InfeasibleError):
            stays = self._planner.balance(self._prepared(revision), self._progress)
            if stays.stations == self._base.stations:
                return stays, "No better balance was found, so every step stays where it is."
        return fresh, ""

    def _refusal(self, error: MaspError) -> Refused:
        """With the parts that the message names."""
        product = Product(self._base)
        message = without_flags(error.cause if isinstance(error, InputError) else str(error))
        words = dict.fromkeys(re.findall(r"[\w.-]*\w", message))
        ids = [word for word in words if word in product.parts or word in product.carrier]
        return product.refusal(f"No plan allows that: {message}", product.leaves(ids))


def _ask_about_locks(base: Planned, planned: Planned, may_move: Collection[str]) -> None:
    saved = planned.source.drafted.saved
    now = {task: station for station, tasks in planned.stations.items() for task in tasks}
    moved = saved.displaced(now) if saved else []
    if not saved or set(moved) <= set(may_move):
        return
    numbers = {step.task: step.id for each in base.cases.stations for step in each.steps}
    lines = [
        f"{numbers.get(task, '')} {planned.names.get(task, task)}: ".lstrip()
        + (f"from {was} to {now[task]}" if was != now[task] else f"to another place in {was}")
        for task in moved[:MOST_ASKED]
        for was in [saved.places[task]]
    ]
    more = [f"and {len(moved) - MOST_ASKED} more"] * (len(moved) > MOST_ASKED)
    raise MovesLocked("\n".join(lines + more), tuple(moved))


def _held_back(base: Planned, planned: Planned) -> str:
    """Why a line that has become slower leaves stations as they were."""
    saved, now = planned.source.drafted.saved, planned.stations
    same = [id_ for id_, tasks in base.stations.items() if now.get(id_) == tasks]
    closed = [id_ for id_ in same if saved and id_ in saved.closed]
    if not closed or planned.cases.summary.cycle_time <= base.cases.summary.cycle_time + UNSEEN:
        return ""
    return f"No work was given to {listed(closed)}, where every step is locked."


def _size(planned: Planned, code: str) -> int:
    return sum(len(f.parts) or 1 for f in planned.cases.findings if f.code == code)


def _way_of_building(source: Prepared) -> list[object]:
    tasks = source.drafted.draft.problem.tasks
    return [(task.id, task.parts, task.workpiece, task.up) for task in tasks if task.moves]
