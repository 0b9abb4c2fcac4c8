"""The panel's questions: BOM, line.toml, stations or takt, and output folder."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from masp_error import WorkbenchError
from masp_job import Request
from masp_qt import QtWidgets

FROM_FILE, STATIONS, TAKT = range(3)


class PathField(QtWidgets.QWidget):
    """A path to type or browse for: a file of the given `kinds`, or without them a folder."""

    def __init__(self, home: Path, hint: str, kinds: str = "") -> None:
        super().__init__()
        self._home, self._kinds = home, kinds
        self.edit = QtWidgets.QLineEdit(placeholderText=hint)
        browse = QtWidgets.QToolButton(text="…")
        browse.clicked.connect(self._browse)
        row = QtWidgets.QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.edit)
        row.addWidget(browse)

    def path(self) -> Path | None:
        """A relative path starts at the document's folder. Windows copies paths with quotes."""
        text = self.edit.text().strip().strip('"')
        return self._home / Path(text).expanduser() if text else None

    def _browse(self) -> None:
        start, dialog = str(self.path() or self._home), QtWidgets.QFileDialog
        if self._kinds:
            chosen, _ = dialog.getOpenFileName(self, "", start, f"{self._kinds};;All files (*)")
        else:
            chosen = dialog.getExistingDirectory(self, "", start)
        if chosen:
            self.edit.setText(chosen)


class Form(QtWidgets.QWidget):
    def __init__(self, document: Any) -> None:
        super().__init__()
        file = Path(document.FileName or Path.home() / document.Name)
        self.bom = PathField(file.parent, "optional", "BOM (*.xlsx *.xls *.ods *.csv *.xml)")
        self.line = PathField(file.parent, "optional", "Line (*.toml)")
        self.out = PathField(file.parent, "")
        self.out.edit.setText(str(file.with_name(f"{file.stem}-plan")))
        self.goal = QtWidgets.QComboBox()
        self.goal.addItems(["As in line.toml", "Stations", "Takt"])
        self.stations = QtWidgets.QSpinBox(minimum=1, maximum=999, value=3)
        self.takt = QtWidgets.QDoubleSpinBox(minimum=0.01, maximum=1e7, value=60, suffix=" s")
        goal_row = QtWidgets.QHBoxLayout()
        for widget in (self.goal, self.stations, self.takt):
            goal_row.addWidget(widget)
        rows = QtWidgets.QFormLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.addRow("BOM", self.bom)
        rows.addRow("line.toml", self.line)
        rows.addRow("Line size", goal_row)
        rows.addRow("Output folder", self.out)
        self.goal.currentIndexChanged.connect(self._show_goal)
        self.goal.setCurrentIndex(STATIONS)
        self.line.edit.textChanged.connect(self._follow_line)

    def request(self) -> Request:
        out = self.out.path()
        if out is None:
            raise WorkbenchError("Choose an output folder.")
        if self.line.path() is None and (out / "line.toml").is_file():  # the editor's changes
            self.line.edit.setText(str(out / "line.toml"))
        goal = self.goal.currentIndex()
        stations = self.stations.value() if goal == STATIONS else None
        takt = self.takt.value() if goal == TAKT else None
        return Request(out, self.bom.path(), self.line.path(), stations, takt)

    def _show_goal(self, goal: int) -> None:
        self.stations.setVisible(goal == STATIONS)
        self.takt.setVisible(goal == TAKT)

    def _follow_line(self, text: str) -> None:
        """A number that the user never chose must not override their line.toml."""
        self.goal.setCurrentIndex(FROM_FILE if text else STATIONS)
