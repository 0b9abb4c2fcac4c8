"""Weigh the evidence on each candidate, and settle which of them arrive whole."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from math import exp
from typing import NamedTuple

from masp_cad.model.bitsets import bitset

from ..neighbourhood import Neighbourhood
from ..product import Product
from .candidates import Candidate, candidates
from .evidence import Evidence, Witness
from .interlocking import is_interlocked

CLOSE = 0.25  # from even odds, within which a case is put to the user
LISTED_BULK = 0.1  # of a unit's volume: if the BOM lists more of it, it is built here


class Verdict(NamedTuple):
    candidate: Candidate
    evidence: Evidence
    points: Evidence  # what each piece of evidence adds to the log odds
    allowed: bool = True  # neither the BOM nor line.toml rules it out

    @property
    def odds(self) -> float:
        """Their logarithm."""
        return sum(self.points.values())

    @property
    def is_whole(self) -> bool:
        return self.allowed and self.odds > 0

    @property
    def is_close(self) -> bool:
        return self.allowed and abs(1 / (1 + exp(-self.odds)) - 0.5) < CLOSE


def judge(near: Neighbourhood) -> list[Verdict]:
    """On every candidate, the smallest first, by the evidence that shows at rest."""
    witness, weights = Witness(near), asdict(near.declared.weights.whole)
    listed, verdicts = set(near.declared.listed), []
    unit_of: dict[int, Candidate] = {}  # the outermost CAD group so far that is whole
    for proposed in candidates(near):
        candidate = _unlisted(near, proposed, listed)
        items = (candidate or proposed).items
        inner = {unit_of[i] for i in items if i in unit_of and unit_of[i].items < items}
        evidence = witness.evidence(candidate or proposed, inner)
        points = {name: weights[name] * value for name, value in evidence.items()}
        allowed = candidate is not None and not _is_split(near, items)
        verdicts.append(Verdict(candidate or proposed, evidence, points, allowed))
        if verdicts[-1].is_whole and proposed.group:
            unit_of |= dict.fromkeys(items, verdicts[-1].candidate)
    return verdicts


def reconsidered(
    near: Neighbourhood, verdicts: Sequence[Verdict], product: Product
) -> list[Verdict]:
    """With the evidence that needs sweeps, for the innermost groups where that could tell.

    Nobody could build what cannot come apart, even if the BOM lists its pieces.
    """
    weight, found = near.declared.weights.whole.interlocked, list(verdicts)
    taken = {i for each in standing(verdicts) for i in each.candidate.items}
    locked: set[int] = set()
    for row, each in enumerate(verdicts):
        items = each.candidate.items
        open_ = each.candidate.group and not items <= taken and locked.isdisjoint(items)
        if not open_ or each.odds + weight <= 0 or _is_split(near, items):
            continue
        if is_interlocked(product, bitset(product.index[near.items[i].id] for i in items)):
            evidence = each.evidence | {"interlocked": 1.0}
            found[row] = Verdict(each.candidate, evidence, each.points | {"interlocked": weight})
            locked |= items
    return found


def standing(verdicts: Sequence[Verdict]) -> Iterator[Verdict]:
    """The units that hold: the tree's, outermost first, and then the surest of the others.
    One of those may take in a smaller unit that is less sure, but never cut it.
    """
    drawn = [each for each in reversed(verdicts) if each.is_whole and each.candidate.group]
    others = [each for each in verdicts if each.is_whole and not each.candidate.group]
    others.sort(key=lambda each: -round(each.odds + len(each.candidate.items) / 4, 6))
    chosen: dict[int, Verdict] = {}
    for each in (*drawn, *others):
        items = each.candidate.items
        earlier = [chosen[i] for i in items if i in chosen]
        if all(other.candidate.items < items and other.odds < each.odds for other in earlier):
            chosen |= dict.fromkeys(items, each)
    return (each for i, each in sorted(chosen.items()) if i == min(each.candidate.items))


def _unlisted(near: Neighbourhood, candidate: Candidate, listed: set[str]) -> Candidate | None:
    """What has a BOM row of its own is fitted here. The main piece may stand for the whole."""
    items = candidate.items
    own = {i for i in items if near.items[i].id in listed} - {near.largest(items)}
    if not own:
        return candidate
    bulky = sum(map(near.volume, own)) > LISTED_BULK * sum(map(near.volume, items))
    rest = items - own
    return None if bulky or len(rest) <= max(1, len(own)) else Candidate(rest, candidate.name)


def _is_split(near: Neighbourhood, items: frozenset[int]) -> bool:
    if not (never := set(near.declared.never_units)):
        return False
    shared = near.shared_groups(items)
    whole = [group for group in shared if near.groups.get(group) == items]
    return not never.isdisjoint([*shared[-1:], *whole, *(near.items[i].id for i in items)])
