"""The entities of a STEP model that OCCT has parsed."""

from collections.abc import Iterator
from typing import Any


def entities_of(model: Any, kind: Any) -> Iterator[Any]:
    """Those of an OCP class or its subclasses, in the order of the file."""
    entities = model.Entities()
    entities.SelectType(kind.get_type_descriptor_s(), True)
    entities.Start()
    while entities.More():
        yield entities.Value()
        entities.Next()
