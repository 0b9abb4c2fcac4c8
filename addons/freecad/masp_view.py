"""Show the build-up in a temporary document, so that the user's own is never touched."""

from __future__ import annotations

from typing import Any, Collection

import FreeCAD
import FreeCADGui
import Part

from masp_match import Piece

NAME = "MaspCadBuildUp"
PLACED, NEW = (0.75, 0.76, 0.78), (0.96, 0.47, 0.0)
SEE_THROUGH = 70  # per cent


class BuildUp:
    def __init__(self, pieces: dict[str, Piece]) -> None:
        self._pieces = pieces
        self._names: dict[str, str] = {}  # each part's object
        self._looks: dict[str, tuple[bool, bool, int]] = {}

    def show(self, placed: Collection[str], new: Collection[str], see_through: bool) -> None:
        document = FreeCAD.listDocuments().get(NAME) or self._open()
        for part, name in self._names.items():
            item = document.getObject(name)
            fresh = part in new
            look = (fresh or part in placed, fresh, SEE_THROUGH if see_through and not fresh else 0)
            if item is not None and self._looks.get(part) != look:
                self._looks[part] = look
                view = item.ViewObject
                view.ShapeColor = NEW if fresh else PLACED
                view.Visibility, _, view.Transparency = look
        activate(NAME)

    def close(self) -> None:
        if NAME in FreeCAD.listDocuments():
            FreeCAD.closeDocument(NAME)

    def _open(self) -> Any:
        """Also after the user has closed the view's tab."""
        document = FreeCAD.newDocument(NAME, "masp-cad build-up", temp=True)
        document.UndoMode = 0
        self._looks.clear()
        for part, piece in self._pieces.items():
            item = document.addObject("Part::Feature", "Part")
            item.Label = part
            shape = Part.Shape(piece.shape)
            shape.Placement = piece.placement.multiply(shape.Placement)
            item.Shape = shape
            item.ViewObject.LineWidth = 1
            item.ViewObject.PointSize = 1
            self._names[part] = item.Name
        document.recompute()
        view = FreeCADGui.getDocument(NAME).ActiveView
        view.setCameraOrientation(FreeCAD.Rotation(0.4247, 0.1759, 0.3399, 0.8205).Q)  # isometric
        view.fitAll()
        return document


def activate(name: str) -> None:
    """Bring a document's 3D view to the front, if it is still open."""
    if name in FreeCAD.listDocuments():
        FreeCAD.setActiveDocument(name)
        FreeCADGui.setActiveDocument(name)
