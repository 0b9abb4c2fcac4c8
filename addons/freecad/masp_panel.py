"""The docked panel: ask, run with progress and cancel, then show the plan; or open the editor."""

from __future__ import annotations

from typing import Any

import FreeCAD
import FreeCADGui

from masp_editor import Editor
from masp_error import WorkbenchError
from masp_form import Form
from masp_job import Request
from masp_plan import Plan
from masp_qt import QtCore, QtGui, QtWidgets
from masp_results import Results, seconds
from masp_session import Session
from masp_view import NAME, BuildUp, activate

Qt = QtCore.Qt
FAULTS = (WorkbenchError, OSError, RuntimeError)  # FreeCAD's own errors are RuntimeErrors
POLL = 150  # ms

current: Panel | None = None


def open_panel(document: Any) -> Panel:
    """There is one panel; opening it for another document closes the earlier one."""
    global current
    if current is not None and document.Name != NAME and document is not current.document:
        current.close()
        activate(document.Name)
    if current is None:
        current = Panel(document)
        FreeCADGui.getMainWindow().addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, current)
    current.show()
    current.raise_()
    return current


class Panel(QtWidgets.QDockWidget):
    def __init__(self, document: Any) -> None:
        super().__init__(f"masp-cad: {document.Label}", FreeCADGui.getMainWindow())
        self.setObjectName("MaspCadPanel")
        self.document, self._name = document, document.Name
        self.session: Session | None = None
        self.editor: Editor | None = None
        self._editor_opened = False
        self.results: Results | None = None
        self._plan: Plan | None = None
        self._view: BuildUp | None = None

        self.form = Form(document)
        self.start = QtWidgets.QPushButton("Plan")
        self.edit = QtWidgets.QPushButton("Edit in browser")
        self.cancel = QtWidgets.QPushButton("Cancel")
        self.instructions = QtWidgets.QPushButton("Open instructions")
        self.status = QtWidgets.QLabel(wordWrap=True)
        self.status.setTextFormat(Qt.TextFormat.PlainText)
        self.status.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._busy = QtWidgets.QProgressBar(maximum=0, textVisible=False)
        buttons = QtWidgets.QHBoxLayout()
        for button in (self.start, self.edit, self.cancel, self.instructions):
            buttons.addWidget(button)
        body = QtWidgets.QWidget()
        self._column = QtWidgets.QVBoxLayout(body)
        self._column.addWidget(self.form)
        self._column.addLayout(buttons)
        self._column.addWidget(self._busy)
        self._column.addWidget(self.status)
        self._column.addStretch()
        body.setMinimumWidth(60 * self.fontMetrics().averageCharWidth())
        self.setWidget(body)

        self._timer = QtCore.QTimer(self, interval=POLL)
        self._timer.timeout.connect(self._poll)
        self.start.clicked.connect(self._start)
        self.edit.clicked.connect(self._edit)
        self.cancel.clicked.connect(self._cancel)
        self.instructions.clicked.connect(self._open_instructions)
        QtWidgets.QApplication.instance().aboutToQuit.connect(self._cancel)
        self._say("The visible parts will be planned.")

    def closeEvent(self, event: Any) -> None:
        global current
        current = None
        self._cancel()
        self._drop_results()
        self.deleteLater()
        event.accept()

    def _start(self) -> None:
        try:
            self.session = Session(self.document, self._prepare())
        except FAULTS as error:
            self._finish(f"Error: {error}")
        else:
            self._timer.start()
            self._say(self.session.job.progress())

    def _edit(self) -> None:
        if self.editor is not None:
            self._editor_opened = False  # its tab may have been closed
            return
        try:
            self.editor, self._editor_opened = Editor(self.document, self._prepare()), False
        except FAULTS as error:
            self._finish(f"Error: {error}")
        else:
            self._timer.start()
            self._say("Starting the editor")

    def _prepare(self) -> Request:
        if FreeCAD.listDocuments().get(self._name) is not self.document:
            raise WorkbenchError("The document has been closed.")
        request = self.form.request()
        self._drop_results()
        self._say("Exporting the document")
        self.repaint()
        return request

    def _watch_editor(self, editor: Editor) -> None:
        if not editor.job.running():
            error = editor.job.error()
            self._finish(f"Error: {error}" if error else "The editor has ended.")
        elif not self._editor_opened and editor.address:
            self._editor_opened = True
            self._say("\n".join([f"The editor is at {editor.address}", *editor.doubts]))
            QtGui.QDesktopServices.openUrl(QtCore.QUrl(editor.address))

    def _poll(self) -> None:
        if self.editor is not None:
            self._watch_editor(self.editor)
        if self.session is None:
            return
        if self.session.job.running():
            self._say(self.session.job.progress())
            return
        self._timer.stop()
        message = "Error: the plan cannot be shown; see the Report view."
        try:
            self._plan, pieces = self.session.result()
            self._view = BuildUp(pieces)
            self.results = Results(self._plan, self._view)
            self._column.insertWidget(self._column.count() - 1, self.results, 1)
            message = _headline(self._plan)
        except FAULTS as error:
            message = f"Error: {error}"
        finally:
            self._finish(message)

    def _cancel(self) -> None:
        self._finish("The editor has ended; all is saved." if self.editor else "Cancelled.")

    def _finish(self, message: str) -> None:
        self._timer.stop()
        if self.session is not None:
            self.session.close()
            self.session = None
        if self.editor is not None:
            self.editor.close()
            self.editor = None
        self._say(message)

    def _drop_results(self) -> None:
        if self.results is not None:
            self.results.hide()
            self.results.deleteLater()
        if self._view is not None:
            self._view.close()
            activate(self._name)
        self.results = self._plan = self._view = None

    def _say(self, message: str) -> None:
        planning = self.session is not None
        running = planning or self.editor is not None
        self.status.setText(message)
        self.form.setEnabled(not running)
        self.start.setEnabled(not running)
        self.edit.setEnabled(not planning)
        self.cancel.setEnabled(running)
        self.cancel.setText("Stop editor" if self.editor else "Cancel")
        self._busy.setVisible(planning)
        self.instructions.setEnabled(self._plan is not None)

    def _open_instructions(self) -> None:
        if self._plan is not None:
            page = str(self._plan.folder / "index.html")
            if not QtGui.QDesktopServices.openUrl(QtCore.QUrl.fromLocalFile(page)):
                self._say(f"No browser could be started. Open {page} yourself.")


def _headline(plan: Plan) -> str:
    estimated = any(station.estimated for station in plan.stations)
    warnings = sum(finding["severity"] == "warning" for finding in plan.findings)
    return (
        f"Cycle time {seconds(plan.summary['cycle_time'], estimated)}, "
        f"efficiency {plan.summary['efficiency']:.1%}."
        + (" ~ marks an estimate." if estimated else "")
        + (f" Warnings to review: {warnings}." if warnings else "")
    )
