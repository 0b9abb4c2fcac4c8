"""Read a document's visible parts and sub-assemblies, without changing it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Iterator

import FreeCAD
import Part

from masp_error import WorkbenchError

LINK = "App::LinkBaseExtension"
FOLDER = "App::DocumentObjectGroup"
# FreeCAD 1.x's assemblies and their links to sub-assemblies derive from App::Part.
ASSEMBLIES = ("App::Part", "App::LinkGroup")
CONSTRUCTION = ("Part::Datum", "Part::Part2DObject")


@dataclass(eq=False)
class Node:
    """An instance of a part, which has a shape, or of a sub-assembly, which has children."""

    name: str
    source: str  # the object behind it, the same for all links to that object
    placement: Any  # in the document's frame
    shape: Any = None  # unplaced; one Python object for all instances of a product
    children: list[Node] = field(default_factory=list)

    def parts(self) -> Iterator[Node]:
        if self.shape is not None:
            yield self
        for child in self.children:
            yield from child.parts()


def read_tree(document: Any) -> tuple[Node, list[str]]:
    """The product, and the labels of visible meshes, which STEP cannot carry."""
    reader = _Reader()
    held = {member.FullName for owner in document.Objects for member in _members(owner)}
    nodes = [
        node
        for top in document.Objects
        if top.FullName not in held and top.Visibility
        for node in reader.nodes(top, "", top)
    ]
    if not nodes:
        raise WorkbenchError(f"{document.Label} has no visible solid or surface to plan.")
    if len(nodes) == 1 and nodes[0].children:
        nodes[0].placement = FreeCAD.Placement()  # its children keep their places
        return nodes[0], reader.meshes
    return Node(document.Label, "", FreeCAD.Placement(), children=nodes), reader.meshes


def _members(owner: Any) -> list[Any]:
    """The objects that appear only through `owner`, such as a body's features."""
    if owner.hasExtension("App::GroupExtension"):
        return list(owner.Group)
    if owner.hasExtension(LINK) and owner.getLinkedObject(True) == owner:
        return list(getattr(owner, "ElementList", ()))
    return []


def _original(assembly: Any) -> Any:
    """The assembly that FreeCAD 1.x's AssemblyLink stands for; any other is its own.

    That is no App::Link, so getLinkedObject stops at it. It is an App::Part with a label of its
    own, links to the original's members, and a LinkedObject that may be another AssemblyLink.
    """
    seen = set()
    while assembly.isDerivedFrom("App::Part") and assembly.FullName not in seen:
        seen.add(assembly.FullName)
        assembly = getattr(assembly, "LinkedObject", None) or assembly
    return assembly


class _Reader:
    def __init__(self) -> None:
        self.meshes: list[str] = []
        self._shapes: dict[str, list[Any]] = {}

    def nodes(self, top: Any, path: str, item: Any) -> list[Node]:
        """What `item` shows, where `path` is the sub-object name that leads to it from `top`."""
        source = item.getLinkedObject(True)
        if source.isDerivedFrom("App::Link") and source.LinkedObject is None:
            raise WorkbenchError(f"The link {item.Label} leads nowhere. Mend it, or hide it.")
        if any(map(source.isDerivedFrom, ASSEMBLIES)):
            children = self._children(top, path, item)
            placement = top.getSubObject(path, retType=3) if path else top.Placement
            product = _original(source)
            node = Node(product.Label, product.FullName, placement, children=children)
            return [node] if children else []
        if source.isDerivedFrom(FOLDER) or source.hasExtension(LINK):  # a folder or an array
            children = self._children(top, path, item)
            if children or item.getSubObjects():
                return children
        if source.isDerivedFrom("Mesh::Feature"):
            self.meshes.append(item.Label)
        if not source.isDerivedFrom("Part::Feature") or any(
            map(source.isDerivedFrom, CONSTRUCTION)
        ):
            return []
        return self._part(Part.getShape(top, path), source)

    def _children(self, top: Any, path: str, item: Any) -> list[Node]:
        found = [(name, top.getSubObject(path + name, retType=1)) for name in item.getSubObjects()]
        found = [(name, child) for name, child in found if child is not None]
        # An App::Part also lists what its folders and arrays hold.
        nested = {member.FullName for _, child in found for member in _members(child)}
        nodes = []
        for name, child in found:
            shown = item.isElementVisible(name[:-1])
            if (
                shown < 0
            ):  # no opinion: an array's element then shows, even if its original is hidden
                shown = name[:-1].isdigit() or child.Visibility
            if shown and child.FullName not in nested:
                nodes += self.nodes(top, path + name, child)
        return nodes

    def _part(self, shape: Any, source: Any) -> list[Node]:
        if shape.isNull() and not source.isValid():
            raise WorkbenchError(f"{source.Label} failed to recompute. Mend it, or hide it.")
        if shape.isNull() or not shape.countElement("Face"):
            return []
        placement = shape.Placement
        known = self._shapes.setdefault(source.FullName, [])
        shared = next((other for other in known if other.isPartner(shape)), None)
        if shared is None:
            shared = Part.Shape(shape)
            shared.Placement = FreeCAD.Placement()
            known.append(shared)
        return [Node(source.Label, source.FullName, placement, shared)]
