"""Which part a person would start on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from math import exp, log

import numpy as np

from masp_cad.model.bitsets import bitset, members
from masp_cad.model.weights import BaseWeights

from ...geometry import REACH
from ...recognition import Product, frame_of, is_named_base, is_named_cover

ROW = 6  # the most equal neighbours that count
FLIMSY = 0.02  # of the mass: a lighter part, such as a sieve, would not carry the rest
UNFIT = 1e-6  # of the merit, for hardware and what is limp


def rank_bases(
    product: Product, weights: BaseWeights, among: int, within: int, wholes: Sequence[int] = ()
) -> list[tuple[int, float]]:
    """Items and their merit, best first.

    wholes: sets of items that count as one part, as a weldment does. One item stands for each.
    """
    weight, ranked = asdict(weights), []
    for item, qualities in base_qualities(product, among, within, wholes).items():
        merit = exp(sum(weight[name] * value for name, value in qualities.items()))
        merit *= UNFIT if product.items[item].is_fastener or product.items[item].is_flexible else 1
        ranked.append((item, float(f"{merit:.4g}")))
    return sorted(ranked, key=lambda pair: -pair[1])


def base_qualities(
    product: Product, among: int, within: int, wholes: Sequence[int] = ()
) -> dict[int, dict[str, float]]:
    """Under the names of `BaseWeights`. None depends on how the product is turned."""
    items, own = product.items, list(members(within))
    like = {i: tuple(items[i].sides.round(1).tolist()) for i in own}
    copies = Counter(like.values())
    masses = np.array([items[i].mass + 1e-12 for i in own])
    centroids = np.array([items[i].centroid for i in own])
    centre = masses @ centroids / masses.sum()
    reach = max(np.linalg.norm(centroids - centre, axis=1) + [items[i].sides[0] / 2 for i in own])

    def qualities(whole: int) -> dict[str, float]:
        parts = [items[i] for i in members(whole)]
        main = max(parts, key=lambda item: float(item.sides.sum()))
        a, b, c = main.sides.tolist()
        if len(parts) > 1:
            solids = np.concatenate([item.solids for item in parts])
            low, high = product.scene.extents(frame_of(main))
            a, b, c = (high[solids].max(axis=0) - low[solids].min(axis=0)).tolist()
        contacts = (pair for i in members(whole) for pair in product.contacts.of[i].items())
        near = bitset(j for j, contact in contacts if contact.gap <= REACH) & within & ~whole
        # A row of equal neighbours says little more than a few of them do.
        rows = Counter((like[j], items[j].is_fastener) for j in members(near))
        mass = sum(item.mass + 1e-12 for item in parts)
        centroid = sum((item.mass + 1e-12) * item.centroid for item in parts) / mass
        return {
            "area": log(a * b + a * c + b * c + 1e-9),
            "neighbours": log(
                0.5 + sum(min(n, ROW) for (_, small), n in rows.items() if not small)
            ),
            "fasteners": log(1 + sum(min(n, ROW) for (_, small), n in rows.items() if small)),
            "copies": log(copies[like[next(members(whole))]]) if len(parts) == 1 else 0.0,
            "mass": log(mass / masses.sum()),
            "flimsy": float(np.clip(log(FLIMSY * masses.sum() / mass), 0, 2)),
            "named": is_named_base(main.name) - is_named_cover(main.name),
            "outlying": float(np.linalg.norm(centroid - centre) / reach),
            "bought": main.kind in ("unit", "bearing"),
            "welded": len(parts) > 1,
        }

    sets = [whole for whole in wholes if whole & among]
    sets += [1 << i for i in members(among & ~sum(wholes))]
    return {next(members(whole)): qualities(whole) for whole in sets}
