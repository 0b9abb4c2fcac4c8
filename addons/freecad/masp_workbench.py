"""The workbench and its command."""

from __future__ import annotations

from pathlib import Path

import FreeCAD
import FreeCADGui

ICON = str(Path(__file__).with_name("masp_icon.svg"))
COMMAND = "MaspCad_Plan"


class PlanCommand:
    def GetResources(self) -> dict[str, str]:
        return {
            "Pixmap": ICON,
            "MenuText": "Plan assembly line",
            "ToolTip": "Plan the order, stations and work instructions of the visible parts",
        }

    def IsActive(self) -> bool:
        return FreeCAD.ActiveDocument is not None

    def Activated(self) -> None:
        import masp_panel

        masp_panel.open_panel(FreeCAD.ActiveDocument)


class MaspCadWorkbench(FreeCADGui.Workbench):
    MenuText = "masp-cad"
    ToolTip = "Assembly order, line balance and work instructions"
    Icon = ICON

    def Initialize(self) -> None:
        FreeCADGui.addCommand(COMMAND, PlanCommand())
        self.appendToolbar("masp-cad", [COMMAND])
        self.appendMenu("masp-cad", [COMMAND])

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


def register() -> None:
    FreeCADGui.addWorkbench(MaspCadWorkbench())
