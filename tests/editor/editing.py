"""A session on real files, and the plan that a fresh run makes of the same files."""

import os
import shutil
from dataclasses import replace
from unittest.mock import patch

import cadquery as cq
from pydantic import TypeAdapter

import masp_cad
from masp_cad.editor.changes import Change
from masp_cad.editor.session import Session

CHANGE = TypeAdapter(Change)


class Editing:
    def __init__(self, folder, step, bom=None, line=None, **options):
        """line: a file to copy, or its text."""
        self.folder, self.out, self.step, self.bom = folder, folder / "out", step, bom
        self.line = folder / "line.toml"
        folder.mkdir(exist_ok=True)
        if isinstance(line, str):
            self.line.write_text(line, "utf-8")
        elif line:
            shutil.copyfile(line, self.line)
        self.restart(**options)

    def restart(self, **options):
        self.session = Session(self.step, self.bom, self.line, self.out, options, ("json", "xlsx"))
        self.state = self.session.state()

    def do(self, type_, may_move=(), **fields):
        change = CHANGE.validate_python({"type": type_, **fields})
        return self.apply(change, may_move)

    def apply(self, change, may_move=()):
        self.state = self.session.apply(self.session.version, change, may_move=may_move)
        return self.state

    def declare(self, what, *parts, on=True):
        return self.do("declare", what=what, parts=parts, on=on)

    @property
    def steps(self):
        return {step.task: step for station in self.state.stations for step in station.steps}

    @property
    def stations(self):
        return {each.id: [step.task for step in each.steps] for each in self.state.stations}

    def finding(self, code):
        return next((finding for finding in self.state.findings if finding.code == code), None)

    def fresh(self, **options):
        """With a cache of its own, so that nothing the editor worked out is used."""
        with patch.dict(os.environ, MASP_CAD_CACHE=os.environ["MASP_CAD_CACHE"] + "-fresh"):
            return masp_cad.plan(self.step, self.bom, self.line, **options).plan

    def check(self, **options):
        assert replace(self.session.plan, timings={}) == replace(self.fresh(**options), timings={})


def export(path, solids):
    """Each solid is a product of its own, and all are called Document."""
    assembly = cq.Assembly(name="product")
    for number, solid in enumerate(solids):
        assembly.add(solid, name=f"nameless{number:03}")
    assembly.export(str(path))
    text = path.read_text()
    for number in range(len(solids)):
        text = text.replace(f"nameless{number:03}", "Document")
    path.write_text(text)
    return path
