"""The labelled examples to which the weights are fitted, from the public products."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from masp_cad.importers.geometry import Contacts, measure
from masp_cad.importers.precedence.search.base import base_qualities
from masp_cad.importers.recognition import Declarations, recognise
from masp_cad.importers.recognition.items import ItemMaker
from masp_cad.importers.recognition.neighbourhood import Neighbourhood
from masp_cad.importers.recognition.units import judge
from masp_cad.model.assembly import Assembly
from masp_cad.model.bitsets import bitset, members
from masp_cad.model.line import Line
from masp_cad.model.weights import Weights
from masp_cad.run.geometry_cache import GeometryCache
from masp_cad.run.matching import match_parts

from .fitter_guides import anonymous
from .fitter_labels import Label, Labels, labels_by_part


class WholeExample(NamedTuple):
    name: str
    evidence: dict[str, float]
    is_whole: bool


class BaseExample(NamedTuple):
    qualities: list[dict[str, float]]  # of each part that is no hardware
    acceptable: list[bool]


class Seen(NamedTuple):
    """One product as recognition is given it."""

    assembly: Assembly
    declared: Declarations
    geometry: GeometryCache
    labels: dict[str, Label]  # by part id, also for a body that was split off


def views(assembly: Assembly, labels: Labels, weights: Weights) -> Iterator[Seen]:
    """As it is drawn; with its names hidden; and with its tree lost as well."""
    line, hidden = Line(weights=weights), anonymous(assembly)
    flat = replace(hidden, parts=tuple(replace(p, groups=()) for p in hidden.parts), groups=())
    geometry = GeometryCache(assembly, line.clearance, None)
    for cad in (assembly, hidden, flat):
        matched, known = match_parts(cad, None, line, geometry), labels_by_part(labels, cad)
        cad_ids = {p.id: matched.origins.get(p.id, (p.id, 0))[0] for p in matched.assembly.parts}
        known = {part: known[id_] for part, id_ in cad_ids.items() if id_ in known}
        yield Seen(matched.assembly, matched.requirements.declarations(), geometry, known)


def whole_examples(seen: Seen, labels: Labels) -> Iterator[WholeExample]:
    """Each candidate that is one labelled piece, or that would lump several things."""
    _, scene, touches = measure(seen.assembly, seen.geometry.bvh, (), seen.geometry.answers)
    maker = ItemMaker(seen.assembly, seen.declared)
    items = maker.items()
    contacts = Contacts(scene, touches, [item.solids for item in items])
    sizes = Counter(label.piece for label in seen.labels.values())
    cad_parts = Counter(label.piece for label in labels.parts)
    for verdict in judge(Neighbourhood(maker, items, contacts, seen.declared)):
        own = [seen.labels.get(items[i].id) for i in verdict.candidate.items]
        judged = [label for label in own if label and label.judged]
        things = {label if label.piece is None else label.piece for label in judged}
        name = verdict.candidate.name or f"round {max(judged, default=Label('', ())).name}"
        if len(things) > 1:
            yield WholeExample(name, verdict.evidence, False)
        elif judged and len(judged) == len(own) and (piece := judged[0].piece) is not None:
            count = labels.pieces[piece][1]
            if len(own) * count >= sizes[piece]:
                yield WholeExample(name, verdict.evidence, len({*own}) * count <= cad_parts[piece])


def base_examples(seen: Seen) -> Iterator[BaseExample]:
    """One, if any part is labelled as a base."""
    measured = measure(seen.assembly, seen.geometry.bvh, (), seen.geometry.answers)
    recognised = recognise(measured, seen.declared)
    product, wholes = recognised.product, [each.items for each in recognised.weldments]
    fit = bitset(i for i, it in enumerate(product.items) if not (it.is_fastener or it.is_flexible))
    wholes = [whole for whole in wholes if whole != product.everything]
    qualities = base_qualities(product, fit, product.everything, wholes)
    bases = bitset(product.index[p] for p, label in seen.labels.items() if label.base)
    whole_of = {next(members(whole)): whole for whole in wholes}
    acceptable = [bool(whole_of.get(i, 1 << i) & bases) for i in qualities]
    if any(acceptable):
        yield BaseExample(list(qualities.values()), acceptable)
