"""From a recognised product to its Structure."""

from collections.abc import Iterator

from masp_cad.model.problem import MAIN

from ..recognition import Declarations, Recognised
from .paths.gravity import Gravity
from .paths.pieces import Pieces, fit_of
from .price import stored
from .records import Structure
from .rules.attachments import Attachments
from .rules.locks import Locks
from .rules.orders import Orders
from .search import Builder, Minimise, cheapest_build, find_modules
from .steps.findings import review
from .steps.sequence import Sequencing


def derive_structure(
    recognised: Recognised, declared: Declarations, minimise: Minimise, effort: float = 1.0
) -> Structure:
    """effort: how many times as long as usual to search."""
    assembly, product = recognised.assembly, recognised.product
    locks = Locks(product)
    orders = Orders(recognised, declared, locks)
    attachments = Attachments(product, orders)
    pieces = Pieces(product, orders, locks, declared.costs)
    gravity = Gravity(product, orders)
    modules = find_modules(recognised, declared, orders, attachments)

    builder = Builder(declared, pieces, attachments, gravity, modules)
    build = cheapest_build(builder, minimise, effort)

    steps = Sequencing(pieces, attachments, gravity, build, modules)
    assert sum(len(t.parts) for t in steps.tasks if t.workpiece == MAIN) == len(assembly.parts)
    return Structure(
        tasks=tuple(steps.tasks),
        rules=tuple(steps.rules),
        fittings=steps.fittings,
        interference=steps.interference,
        up=product.blocking.vector(build.placings[0].up),
        findings=(*recognised.findings, *review(product, orders, declared, steps)),
        masses={
            p: (i.mass / len(i.parts), tuple(i.centroid.tolist()))
            for i in product.items
            for p in i.parts
        },
        cost={term: round(float(s), 1) for term, s in sorted(build.cost.items()) if s >= 0.05},
        facts=dict(_facts(builder, steps)),
    )


def _facts(builder: Builder, steps: Sequencing) -> Iterator[tuple[str, str]]:
    """For each workpiece, what is needed to price it again in any order."""
    for name, build in steps.builds.items():
        pieces = [builder.pieces[placing.items] for placing in build.placings]
        ups = tuple(dict.fromkeys([*builder.ways_up(build), *(p.up for p in build.placings)]))
        welded = steps.is_welded(build.items)
        facts = builder.gatherer.facts(pieces, ups, welded)
        pairs = zip(pieces, facts.hardware.tolist(), strict=True)
        fits = [fit_of(builder.pieces, piece, welded or hardware) for piece, hardware in pairs]
        ids = [slot.id for slot in steps.workpieces[name].slots]
        yield name, stored(facts, build.setup, pieces, ids, fits)
