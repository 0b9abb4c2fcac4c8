"""Fit the weights of masp_cad/model/weights.py to the labels of the public products.

    python -m benchmarks.fit_weights [--write] [--jobs N] [--meshes DIR]

Both judgements are logistic. Each weight is drawn towards its prior, which says what we would
believe with no data, and each designer counts alike however many products they have. The loss is
smooth and the search starts from the priors, so nothing is random and every run gives the same.
"""

import argparse
import re
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp

from masp_cad.model import weights as shipped
from masp_cad.model.assembly import Floats
from masp_cad.model.weights import BaseWeights, Weights, WholeWeights

from .examples import BaseExample, WholeExample, base_examples, views, whole_examples
from .fitter_labels import read_labels
from .public import SETS, Product, meshed, products

PRIORS = Weights(
    WholeWeights(
        bias=-4.0,
        one_part=5.5,
        grouped=1.0,
        repeated=0.3,
        bought_name=4.5,
        built_name=-2.0,
        shared_name=3.0,
        inner_names=2.5,
        hardware=-3.0,
        holds_bought=-3.0,
        all_alike=-3.0,
        surfaces=2.0,
        fine_detail=1.5,
        small=1.0,
        compact=1.5,
        scattered=-4.0,
        exposed=-1.0,
        clamped=-2.5,
        sunk=1.5,
        rolling=5.0,
        nested_rings=2.5,
        one_section=2.0,
        standard_size=3.0,
        populated=6.0,
        interlocked=6.0,
    ),
    BaseWeights(
        area=0.8,
        mass=0.3,
        flimsy=-1.0,
        neighbours=0.7,
        fasteners=0.3,
        copies=-0.5,
        named=0.7,
        outlying=-0.5,
        bought=-0.5,
        welded=0.5,
    ),
)
WHOLE_SPREAD, BASE_SPREAD = 0.7, 0.3  # the standard deviation of each prior
VIEW_SHARES = 1.0, 0.5, 0.25  # as drawn, with names hidden, and with the tree lost too


class Examples(NamedTuple):
    """Of one view of one product."""

    designer: str
    share: float
    whole: list[WholeExample]
    base: list[BaseExample]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="put the weights into the source")
    parser.add_argument("--jobs", type=int, default=1, help="products to read at once")
    parser.add_argument("--meshes", type=Path, help="keep each assembly here, and reuse it")
    arguments = parser.parse_args()
    weights = asdict(fitted(all_examples(arguments.meshes, arguments.jobs)))
    source = Path(shipped.__file__).read_text(encoding="utf-8")
    print("| Weight | Prior | Fitted |", "| --- " * 3 + "|", sep="\n")
    for judgement, priors in asdict(PRIORS).items():
        for name, prior in priors.items():
            value = weights[judgement][name]
            print(f"| {judgement}.{name} | {prior} | {value} |")
            source = re.sub(rf"(?m)^(    {name}: float = )\S+", rf"\g<1>{value}", source)
    if arguments.write:
        Path(shipped.__file__).write_text(source, encoding="utf-8")


def held_out(examples: Sequence[Examples]) -> dict[str, Weights]:
    """For each designer, the weights that are fitted without their products."""
    return {
        designer: fitted([each for each in examples if each.designer != designer])
        for designer in sorted({each.designer for each in examples})
    }


def all_examples(meshes: Path | None, jobs: int) -> list[Examples]:
    labelled = [each for folder in SETS for each in products(folder) if each.labels]
    with ProcessPoolExecutor(max(jobs, 1), get_context("spawn")) as pool:
        return [each for found in pool.map(partial(_examples, meshes), labelled) for each in found]


def fitted(examples: Sequence[Examples]) -> Weights:
    counts = Counter(each.designer for each in examples)
    # A designer with n products counts as much as the square root of n designers with one.
    shares = [each.share / (counts[each.designer] / len(VIEW_SHARES)) ** 0.5 for each in examples]
    whole = _least(_whole_loss(examples, shares), asdict(PRIORS.whole), WHOLE_SPREAD)
    base = _least(_base_loss(examples, shares), asdict(PRIORS.base), BASE_SPREAD)
    return Weights(WholeWeights(**whole), BaseWeights(**base))


def _examples(meshes: Path | None, product: Product) -> list[Examples]:
    assert product.labels is not None
    labels = read_labels(product.labels)
    seen = views(meshed(product, meshes), labels, PRIORS)
    return [
        Examples(product.designer, share, [*whole_examples(view, labels)], [*base_examples(view)])
        for view, share in zip(seen, VIEW_SHARES, strict=True)
    ]


def _whole_loss(examples: Sequence[Examples], shares: Sequence[float]) -> Callable[[Floats], float]:
    """Copies of one candidate count once."""
    rows = {
        (k, each.is_whole, *(round(each.evidence.get(name, 0), 1) for name in asdict(PRIORS.whole)))
        for k, view in enumerate(examples)
        for each in view.whole
    }
    table = np.array(sorted(rows), dtype=float)
    share, sign = np.array(shares)[table[:, 0].astype(int)], 2 * table[:, 1] - 1
    return lambda weights: float(share @ np.logaddexp(0, -sign * (table[:, 2:] @ weights)))


def _base_loss(examples: Sequence[Examples], shares: Sequence[float]) -> Callable[[Floats], float]:
    names = asdict(PRIORS.base)
    choices = [
        (
            share,
            np.array([[part[name] for name in names] for part in each.qualities]),
            each.acceptable,
        )
        for view, share in zip(examples, shares, strict=True)
        for each in view.base
    ]
    width = max(len(acceptable) for *_, acceptable in choices)
    table = np.zeros((len(choices), width, len(names)))
    there, right = np.zeros((2, len(choices), width))
    for row, (_, qualities, acceptable) in enumerate(choices):
        count = len(acceptable)
        table[row, :count], there[row, :count], right[row, :count] = qualities, 1, acceptable
    share = np.array([each[0] for each in choices])

    def loss(weights: Floats) -> float:
        scores = table @ weights
        return float(share @ (logsumexp(scores, 1, there) - logsumexp(scores, 1, right)))

    return loss


def _least(
    loss: Callable[[Floats], float], priors: dict[str, float], spread: float
) -> dict[str, float]:
    start = np.array([*priors.values()])
    best = minimize(lambda w: loss(w) + (((w - start) / spread) ** 2).sum() / 2, start).x
    return {name: round(float(value), 2) for name, value in zip(priors, best, strict=True)}


if __name__ == "__main__":
    main()
