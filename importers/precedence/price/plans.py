"""The price of a finished plan, from what was stored of each of its workpieces."""

from base64 import b64decode, b64encode
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from io import BytesIO

import numpy as np

from masp_cad.model.plan import Plan, Step

from ...geometry import Contact, Indices
from ..paths.pieces import Piece
from ..paths.placing import Bill, Setup
from ..paths.sliding import Fit, slide, snags
from .bill import price, price_of_setup
from .facts import Course, Facts, Moves, Tariff, passage

Stored = Mapping[str, np.ndarray]

LEAST_SHOWN = 0.05  # seconds


def stored(
    facts: Facts, setup: Setup, pieces: Sequence[Piece], ids: Sequence[str], fits: Sequence[Fit]
) -> str:
    """As text, for the cache. The sequences are by the facts' rows."""
    row_of = {i: row for row, piece in enumerate(pieces) for i in piece.members}
    faces = [
        (row, row_of[j], rubs, contact.area, contact.gap, *contact.mean, *contact.scatter.ravel())
        for row, piece in enumerate(pieces)
        for j, contact, rubs in piece.faces
        if j in row_of
    ]
    arrays = {"ids": ids, "setup": setup, "fits": fits, "faces": faces} | facts._asdict()
    file = BytesIO()
    np.savez(file, **arrays)  # type: ignore[arg-type]
    return b64encode(file.getvalue()).decode("ascii")


def priced(plan: Plan, workpieces: Mapping[str, str], tariff: Tariff) -> dict[str, float]:
    """The plan's cost by term, in the order and at the stations that it has now."""
    steps: dict[str, list[tuple[int, Step]]] = defaultdict(list)
    for number, station in enumerate(plan.stations):
        for step in station.steps:
            steps[step.workpiece].append((number, step))
    bill = Bill()
    for name, text in workpieces.items():
        with np.load(BytesIO(b64decode(text))) as file:
            bill.charge(**_of_workpiece(dict(file), steps[name], tariff))
    return {term: round(s, 1) for term, s in sorted(bill.items()) if s >= LEAST_SHOWN}


def _of_workpiece(arrays: Stored, steps: Sequence[tuple[int, Step]], tariff: Tariff) -> Bill:
    facts = Facts(*(arrays[name] for name in Facts._fields))  # type: ignore[arg-type]
    row_of = {id_: row for row, id_ in enumerate(arrays["ids"].tolist())}
    drawn = [step for _, step in steps if step.task in row_of]
    stations = np.array([number for number, step in steps if step.task in row_of])
    rows = np.array([row_of[step.task] for step in drawn])
    moves = Moves(
        np.arange(len(drawn)),
        -np.array([step.direction for step in drawn]),
        np.fromiter(_snags(arrays, rows, drawn), float),
        np.array([passage(waiver.reason for waiver in step.waivers) for step in drawn]),
    )
    ups = (np.array([step.up for step in drawn]) @ facts.ups.T).argmax(axis=1)
    bill = price(Course(facts, rows, moves, stations), ups, tariff)
    bill.charge(**price_of_setup(Setup(*arrays["setup"].tolist()), tariff.costs))
    return bill


def _snags(arrays: Stored, rows: Indices, steps: Sequence[Step]) -> Iterator[float]:
    place, faces = np.argsort(rows).tolist(), defaultdict(list)
    for each in arrays["faces"]:
        row, other, rubs, area, gap = each[:5].tolist()
        if place[int(other)] < place[int(row)]:
            contact = Contact(area, each[5:8], each[8:].reshape(3, 3), False, gap)
            faces[int(row)].append((int(other), contact, bool(rubs)))
    hardware = arrays["hardware"]
    for row, step in zip(rows.tolist(), steps, strict=True):
        threaded, seated = slide(faces[row], -np.array(step.direction))
        through = sum(not hardware[other] for other in set(threaded))
        yield snags(Fit(arrays["fits"][row]), through, seated)
