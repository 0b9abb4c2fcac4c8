"""Where everything in the page's charts goes. The template draws it as SVG."""

import math
from collections import defaultdict
from dataclasses import dataclass

from masp_cad.model.plan import Plan

from ..instructions import Entry, Sequence

BAR, GAP, HEIGHT, MARGIN = 140, 20, 360, 46
NODE_WIDTH, NODE_HEIGHT, COLUMN, ROW = 170, 26, 220, 34


@dataclass(frozen=True)
class Block:
    x: float
    y: float
    height: float
    entry: Entry
    is_change: bool = False


@dataclass(frozen=True)
class Balance:
    width: float
    blocks: list[Block]
    ticks: list[tuple[float, float]]  # y, and seconds
    limit: tuple[float, float]  # of the takt, or else of the cycle time
    columns: list[tuple[float, float, float]]  # each station's x, top, and seconds per operator


@dataclass(frozen=True)
class Graph:
    width: float
    height: float
    levels: int
    nodes: list[Block]
    arcs: list[tuple[str, int, int, str]]  # an SVG path, the two steps' places, and the reason


def balance(plan: Plan, sequence: Sequence) -> Balance:
    """The Yamazumi chart: each station's steps, stacked."""
    limit = plan.summary.takt or plan.summary.cycle_time
    scale = HEIGHT / (1.08 * max(limit, plan.summary.cycle_time) or 1)
    blocks, columns = [], []
    for k, station in enumerate(plan.stations):
        x, y = MARGIN + GAP / 2 + k * (BAR + GAP), float(HEIGHT)
        for step in station.steps:
            for seconds, is_change in ((step.change_time, True), (step.time, False)):
                if height := seconds / station.operators * scale:
                    y -= height
                    blocks.append(Block(x, y, height, sequence.by_task[step.task], is_change))
        columns.append((x, y, station.time / station.operators))
    unit = 10 ** math.floor(math.log10(HEIGHT / scale / 4))
    spacing = next(unit * k for k in (1, 2, 5, 10) if HEIGHT / scale / (unit * k) <= 7)
    ticks = [
        (HEIGHT - k * spacing * scale, k * spacing)
        for k in range(int(HEIGHT / scale / spacing) + 1)
    ]
    width = MARGIN + len(plan.stations) * (BAR + GAP)
    return Balance(width, blocks, ticks, (HEIGHT - limit * scale, limit), columns)


def graph(plan: Plan, sequence: Sequence) -> Graph:
    """One column for each ISM level, with its steps in line order."""
    filled: dict[int, int] = defaultdict(int)
    nodes = []
    for entry in sequence.entries:
        level = plan.levels.get(entry.task.id, 1)
        nodes.append(Block(4 + (level - 1) * COLUMN, 28 + filled[level] * ROW, NODE_HEIGHT, entry))
        filled[level] += 1
    arcs = []
    for rule in plan.problem.rules:
        a, b = (nodes[sequence.by_task[task].index] for task in (rule.before, rule.after))
        x, y, to_y = a.x + NODE_WIDTH, a.y + NODE_HEIGHT / 2, b.y + NODE_HEIGHT / 2
        path = f"M{x:g} {y:g}C{x + 30:g} {y:g} {b.x - 30:g} {to_y:g} {b.x:g} {to_y:g}"
        arcs.append((path, a.entry.index, b.entry.index, rule.reason))
    return Graph(
        max(filled) * COLUMN - 40, 32 + max(filled.values()) * ROW, max(filled), nodes, arcs
    )


def convergence(history: tuple[float, ...], bound: float) -> tuple[str, float]:
    """A step line in a box of 400 × 120 whose floor is the lower bound, and its top value."""
    top = max(history, default=bound)
    span, last = top - bound or 1.0, max(1, len(history) - 1)
    points = [
        f"H{400 * k / last:.1f}V{120 - 120 * (value - bound) / span:.1f}"
        for k, value in enumerate(history)
        if k and value != history[k - 1]
    ]
    first = 120 - 120 * ((history[0] if history else bound) - bound) / span
    return f"M0 {first:.1f}{''.join(points)}H400", top
