"""The materials and densities that a STEP file gives its products."""

import math
import re

from .entities import Entity, StepText, find_entities

PRODUCT_LINK, PROPERTY, LINK, REPRESENTATION, NAME, MEASURE = range(6)
LIGHTEST = 0.025  # g/cm³. Nothing is a thousand times as dense
POUNDS_PER_CUBIC_INCH = 27.68  # g/cm³

_KINDS = {
    b"PRODUCT_DEFINITION_SHAPE": PRODUCT_LINK,
    b"PRODUCT_DEFINITION": PRODUCT_LINK,
    b"PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS": PRODUCT_LINK,
    b"PRODUCT_DEFINITION_FORMATION": PRODUCT_LINK,
    b"PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE": PRODUCT_LINK,
    b"PROPERTY_DEFINITION": PROPERTY,
    b"PROPERTY_DEFINITION_REPRESENTATION": LINK,
    b"REPRESENTATION": REPRESENTATION,
    b"DESCRIPTIVE_REPRESENTATION_ITEM": NAME,
    b"MEASURE_REPRESENTATION_ITEM": MEASURE,
}
_SIGNS = (b"'material", b"'Material", b"'MATERIAL", b"'density", b"'DENSITY")
_FIGURE = re.compile(rb"\d+\.?\d*(?:[Ee][-+]?\d+)?")


class Materials:
    """By the number of the PRODUCT entity."""

    def __init__(self, text: StepText) -> None:
        self.names: dict[int, str] = {}
        self.densities: dict[int, float] = {}  # g/cm³
        self._text = text
        found = find_entities(text.data, _KINDS) if any(s in text.data for s in _SIGNS) else []
        self._entities = {entity.number: entity for entity in found}
        self._in_pounds = bool(found) and any(u in text.data for u in (b"'POUND", b"'pound"))
        for link in (entity for entity in found if entity.kind == LINK):
            for about in self._at(link, 0, PROPERTY):
                for representation in self._at(link, 1, REPRESENTATION):
                    self._read(about, representation)

    def _read(self, about: Entity, representation: Entity) -> None:
        text, product = self._text, self._product(about)
        titles = {text.string(about, 1).casefold(), text.string(representation, 0).casefold()}
        if "material name" in titles:
            for item in self._at(representation, 1, NAME):
                self.names[product] = text.string(item, 0) or text.string(item, 1)
        elif any(title.startswith("density") for title in titles):
            for item in self._at(representation, 1, MEASURE):
                figure = item.arguments[1:] and _FIGURE.search(text.data[item.arguments[1]])
                if figure and 1e-15 < (value := float(figure[0])) < 1e15:
                    self.densities[product] = self._in_grams(value)

    def _in_grams(self, value: float) -> float:
        """Exporters write the unit wrongly, but the metric ones lie a thousand apart."""
        if self._in_pounds and LIGHTEST / 10 < value < 0.8:
            return value * POUNDS_PER_CUBIC_INCH
        return value / math.pow(1000, math.floor(math.log(value / LIGHTEST, 1000)))

    def _product(self, about: Entity) -> int:
        """The third argument leads from a shape to its definition, version and product."""
        for _ in range(3):
            about = next(iter(self._at(about, 2, PRODUCT_LINK)), about)
        return next(iter(self._text.references(about, 2)), 0)

    def _at(self, entity: Entity, position: int, kind: int) -> list[Entity]:
        found = map(self._entities.get, self._text.references(entity, position))
        return [each for each in found if each and each.kind == kind]
