"""The panel's lists: stations with their steps, and findings."""

from __future__ import annotations

from typing import Any

from masp_plan import Plan, Step
from masp_qt import QtCore, QtWidgets
from masp_view import BuildUp


def seconds(time: float, estimated: bool) -> str:
    return f"{'~' if estimated else ''}{time:.1f} s"


class Results(QtWidgets.QTabWidget):
    """Selecting a row shows it in the 3D view."""

    def __init__(self, plan: Plan, view: BuildUp) -> None:
        super().__init__()
        self._plan, self._view = plan, view
        self._see_through = False
        self.steps = QtWidgets.QTreeWidget()
        self.steps.setHeaderLabels(["Step", "Time", "Instruction"])
        self.steps.setIndentation(12)
        for station in plan.stations:
            title = f"{station.title}: {seconds(station.time, station.estimated)}"
            parent = QtWidgets.QTreeWidgetItem(self.steps, [title])
            parent.setFirstColumnSpanned(True)
            font = parent.font(0)
            font.setBold(True)
            parent.setFont(0, font)
            for step in station.steps:
                cells = [step.id, seconds(step.time, step.estimated), step.text]
                QtWidgets.QTreeWidgetItem(parent, cells)
        self.steps.expandAll()
        self.steps.setColumnWidth(0, self.fontMetrics().horizontalAdvance("00000") + 30)
        self.steps.resizeColumnToContents(1)
        self.words = QtWidgets.QPlainTextEdit(readOnly=True, placeholderText="Select a step.")
        self.words.setMaximumHeight(6 * self.fontMetrics().lineSpacing())
        page = QtWidgets.QWidget()
        column = QtWidgets.QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.steps, 1)
        column.addWidget(self.words)

        self.findings = QtWidgets.QListWidget(wordWrap=True, alternatingRowColors=True)
        self.findings.setHorizontalScrollBarPolicy(QtCore.Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for finding in plan.findings:
            self.findings.addItem(f"{finding['severity'].capitalize()}: {finding['message']}")
        self.addTab(page, "Steps")
        self.addTab(self.findings, f"To review ({len(plan.findings)})")
        box = QtWidgets.QCheckBox("See through")
        self.setCornerWidget(box)
        box.toggled.connect(self._set_see_through)
        self.steps.currentItemChanged.connect(self._show)
        self.findings.currentRowChanged.connect(self._show)
        self.currentChanged.connect(self._show)

    def _set_see_through(self, wanted: bool) -> None:
        self._see_through = wanted
        self._show()

    def _show(self, *_: Any) -> None:
        if self.currentWidget() is self.findings:
            row = self.findings.currentRow()
            marked = set(self._plan.findings[row]["parts"] if row >= 0 else ())
            everything = {part["id"] for part in self._plan.parts}
            self._view.show(everything, marked, self._see_through or bool(marked))
            return
        step, new = self._selected()
        self.words.setPlainText("\n".join([step.text, *step.details]) if step and new else "")
        if step:
            placed = self._plan.placed_before(step).union(step.parts)
            self._view.show(placed, set(step.parts if new else ()), self._see_through)

    def _selected(self) -> tuple[Step | None, bool]:
        """The step, and whether it was picked itself: a station stands for its last step."""
        item = self.steps.currentItem()
        if item is None:
            return None, False
        index = self.steps.currentIndex()
        if index.parent().isValid():
            return self._plan.stations[index.parent().row()].steps[index.row()], True
        steps = self._plan.stations[index.row()].steps
        return (steps[-1] if steps else None), False
