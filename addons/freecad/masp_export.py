"""Write a tree of parts as a STEP assembly, by way of a scratch document."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import FreeCAD
import Import

from masp_error import WorkbenchError
from masp_tree import Node


def write_step(root: Node, folder: Path) -> Path:
    """Instances of one product stay instances, under the name of the object that they link to."""
    scratch_file = folder / "assembly.step"
    active = FreeCAD.ActiveDocument
    scratch = FreeCAD.newDocument("MaspCadExport", hidden=True, temp=True)
    try:
        scratch.UndoMode = 0
        builder = _Builder(scratch)
        top = builder.product(root)
        scratch.recompute()
        Import.export([top], str(scratch_file), exportHidden=True, legacy=False, keepPlacement=True)
    finally:
        FreeCAD.closeDocument(scratch.Name)
        if active is not None:
            FreeCAD.setActiveDocument(active.Name)
    if not scratch_file.is_file():
        raise WorkbenchError("FreeCAD could not export the document; see its Report view.")
    text = re.sub(
        rb"'MaspName(\d+)x'",
        lambda found: _step_string(builder.names[int(found[1])]),
        scratch_file.read_bytes(),
    )
    scratch_file.write_bytes(text)
    return scratch_file


def _step_string(text: str) -> bytes:
    def escape(found: re.Match[str]) -> str:
        return "\\X2\\" + found[0].encode("utf-16-be").hex().upper() + "\\X0\\"

    plain = text.replace("\\", "\\\\").replace("'", "''")
    return ("'" + re.sub(r"[^ -~]+", escape, plain) + "'").encode("ascii")


class _Builder:
    """FreeCAD renumbers a repeated label, "M8x35" to "M8x036", so labels here are placeholders."""

    def __init__(self, document: Any) -> None:
        self.names: list[str] = []
        self._document = document
        self._products: dict[object, Any] = {}

    def product(self, node: Node) -> Any:
        inward = node.placement.inverse()
        members = [
            (child.name, self.product(child), inward.multiply(child.placement))
            for child in node.children
        ]
        layout = tuple(
            (product.Name, *(round(value, 6) for value in placement.toMatrix().A))
            for _, product, placement in members
        )
        key = (node.source, id(node.shape), layout)
        if key not in self._products:
            if node.shape is None:
                product = self._add("App::LinkGroup", node.name)
                product.setLink([self._instance(*member) for member in members])
            else:
                product = self._add("Part::Feature", node.name)
                product.Shape = node.shape
            self._products[key] = product
        return self._products[key]

    def _instance(self, name: str, product: Any, placement: Any) -> Any:
        link = self._add("App::Link", name)
        link.LinkedObject = product
        link.Placement = placement
        return link

    def _add(self, kind: str, name: str) -> Any:
        self.names.append(name)
        return self._document.addObject(kind, f"MaspName{len(self.names) - 1}x")
