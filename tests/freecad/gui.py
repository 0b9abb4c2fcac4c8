"""Drive the workbench in FreeCAD's GUI. Pytest does not run this; docs/freecad.md says how to.

It writes screenshots and gui-result.txt, "passed" or a traceback, to FREECAD_USER_HOME.
"""

import os
import shutil
import sys
import time
import traceback
from pathlib import Path

import FreeCAD
import FreeCADGui
import ImportGui

sys.path.insert(0, str(Path(__file__).parent))
import documents
import masp_panel
import masp_view
from masp_qt import QtCore, QtGui, QtWidgets

FOLDER = Path(os.environ["FREECAD_USER_HOME"])
SAMPLE = Path(__file__).resolve().parents[2] / "samples" / "gearbox"
window = FreeCADGui.getMainWindow()


def wait(seconds=0.0, during=lambda: False):
    end = time.monotonic() + seconds
    while during() or time.monotonic() < end:
        QtWidgets.QApplication.processEvents()
        time.sleep(0.02)


def screenshot(name):
    wait(1)
    QtWidgets.QApplication.primaryScreen().grabWindow(window.winId()).save(str(FOLDER / name))


def shown():
    """Whether each visible part is highlighted."""
    return {
        item.Label: item.ViewObject.ShapeColor[2] < 0.1
        for item in FreeCAD.getDocument(masp_view.NAME).Objects
        if item.ViewObject.Visibility
    }


class Browser(QtCore.QObject):
    opened = None

    @QtCore.Slot(QtCore.QUrl)
    def open(self, url):
        self.opened = Path(url.toLocalFile())


def drive():
    window.setGeometry(0, 0, 1300, 800)
    for dock in window.findChildren(QtWidgets.QDockWidget):
        dock.hide()
    for name in ("bom.csv", "line.toml"):
        shutil.copyfile(SAMPLE / name, FOLDER / name)
    FreeCADGui.activateWorkbench("MaspCadWorkbench")
    document = FreeCAD.newDocument("Gearbox")
    ImportGui.insert(str(SAMPLE / "gearbox.step"), document.Name, merge=False)
    document.recompute()
    document.saveAs(str(FOLDER / "gearbox.FCStd"))
    wait(1)
    FreeCADGui.runCommand("Std_Save")
    before = documents.state(document)
    assert not before["modified"]

    FreeCADGui.runCommand("MaspCad_Plan")
    panel = masp_panel.current
    panel.form.bom.edit.setText("absent.csv")
    panel.start.click()
    wait(during=lambda: panel.session)
    assert "absent.csv" in panel.status.text(), panel.status.text()
    assert documents.state(document) == before

    panel.form.bom.edit.setText("bom.csv")
    panel.form.line.edit.setText("line.toml")
    panel.form.out.edit.setText("gearbox-plan")
    panel.start.click()
    job = panel.session.job
    screenshot("running.png")
    panel.cancel.click()
    assert not job.running()

    panel.start.click()
    wait(during=lambda: panel.session)
    assert panel.results, panel.status.text()
    steps = panel.results.steps
    assert steps.topLevelItemCount() == 4
    steps.setCurrentItem(steps.topLevelItem(0).child(1))
    assert sorted(shown().values()) == [False, True], shown()
    window.findChild(QtWidgets.QMdiArea).closeActiveSubWindow()
    wait(0.3)
    assert masp_view.NAME not in FreeCAD.listDocuments()
    steps.setCurrentItem(steps.topLevelItem(3))
    assert len(shown()) == 43, len(shown())
    panel.results.setCurrentIndex(1)
    panel.results.findings.setCurrentRow(0)
    screenshot("findings.png")
    panel.results.setCurrentIndex(0)
    steps.setCurrentItem(steps.topLevelItem(1).child(6))
    screenshot("step.png")

    browser = Browser()
    QtGui.QDesktopServices.setUrlHandler("file", browser, "open")
    panel.instructions.click()
    QtGui.QDesktopServices.unsetUrlHandler("file")
    assert browser.opened.is_file()

    browser.opened = None
    QtGui.QDesktopServices.setUrlHandler("http", browser, "open")
    panel.edit.click()
    job = panel.editor.job
    wait(during=lambda: panel.editor and not browser.opened)
    QtGui.QDesktopServices.unsetUrlHandler("http")
    assert panel.editor.address in panel.status.text(), panel.status.text()
    screenshot("editor.png")

    panel.close()
    assert not job.running()
    screenshot("closed.png")
    after = documents.state(document)
    assert after == before, [key for key in before if before[key] != after[key]]


def main():
    try:
        drive()
        result = "passed\n"
    except Exception:
        result = traceback.format_exc()
    (FOLDER / "gui-result.txt").write_text(result, encoding="utf-8")
    if masp_panel.current:
        masp_panel.current.close()
    for name in FreeCAD.listDocuments():
        FreeCAD.closeDocument(name)
    window.close()


QtCore.QTimer.singleShot(0, main)
