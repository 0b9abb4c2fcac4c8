"""From a recognised product to its Structure."""

from masp_cad.model.problem import MAIN

from ..recognition import Declarations, Recognised
from .attachments import Attachments
from .findings import review
from .gravity import Gravity
from .locks import Locks
from .modules import find_modules
from .orders import Orders
from .pieces import Pieces
from .placing import Bill
from .records import Structure
from .search import Minimise, Search
from .sequence import Sequencing
from .twins import with_twins_alike


def derive_structure(
    recognised: Recognised, declared: Declarations, minimise: Minimise
) -> Structure:
    assembly, product = recognised.assembly, recognised.product
    locks = Locks(product)
    orders = Orders(recognised, declared, locks)
    attachments = Attachments(product, orders)
    pieces = Pieces(product, orders, locks, declared.costs)
    gravity = Gravity(assembly, product, orders)
    modules = find_modules(recognised, declared, orders, attachments)

    build = Search(recognised, declared, pieces, attachments, gravity, modules).run(minimise)
    build = with_twins_alike(build, pieces)

    steps = Sequencing(pieces, gravity, build, modules)
    cost = Bill(build.cost)
    cost.charge(locked=-declared.costs.locked * sum(p.freed for p in steps.workpieces.values()))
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
        cost={term: round(float(s), 1) for term, s in sorted(cost.items()) if s >= 0.05},
    )
