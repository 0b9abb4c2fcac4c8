"""Small assemblies whose answers are known by construction, and a way to plan and prove them."""

from typing import NamedTuple

import cadquery as cq

from masp_cad.exporters.instructions.compose import line_instructions
from masp_cad.importers.replay.plan import replay_assembly
from masp_cad.importers.step.in_memory import assembly_from_memory
from masp_cad.model.line import Line, Options
from masp_cad.run import CadInput, Request, Settings, run_pipeline
from samples.hardware import block, hexagon, ring, rod

UP, DOWN = (0.0, 0.0, 1.0), (0.0, 0.0, -1.0)


class Placed(NamedTuple):
    """An instance of a solid that others share."""

    solid: cq.Shape
    at: tuple


def assembled(shapes, turn=None):
    """shapes: by name; a nested dict is a sub-assembly. turn: an axis and degrees, baked in."""

    def node(name, content):
        assembly = cq.Assembly(name=name)
        for key, shape in content.items():
            if isinstance(shape, dict):
                assembly.add(node(key, shape))
            elif isinstance(shape, Placed):
                assembly.add(shape.solid, name=key, loc=cq.Location(shape.at))
            else:
                solids = (shape.rotate((0, 0, 0), *turn) if turn else shape).solids().vals()
                body = solids[0] if len(solids) == 1 else cq.Compound.makeCompound(solids)
                assembly.add(body, name=key)
        return assembly

    return assembly_from_memory(node("product", shapes))


class Planned:
    """A checked plan, whose every move the B-rep replay has found free or waived."""

    def __init__(self, shapes, turn=None, bom=None, stations=1, line_stations=(), **settings):
        assembly = assembled(shapes, turn)
        turning = settings.pop("turn_over", True)
        line = Line(stations=line_stations, turn=turning, **settings)
        options = Options(stations=stations, iterations=3, particles=6)
        outcome = run_pipeline(CadInput(assembly, bom, Settings(line)), Request(options))
        self.draft, (self.plan,) = outcome.draft, outcome.plans
        assert replay_assembly(self.plan, assembly) == []
        self.steps = {step.task: step for each in self.plan.stations for step in each.steps}
        self.order = list(self.steps)
        self.tasks = {task.id: task for task in self.plan.problem.tasks}
        self.rules = {(rule.before, rule.after): rule.reason for rule in self.plan.problem.rules}
        self.waivers = {
            (step.task, waiver.against): waiver.reason
            for step in self.steps.values()
            for waiver in step.waivers
        }

    def found(self, code):
        return [finding for finding in self.plan.findings if finding.code == code]

    def said(self, task, details=False):
        """The instruction for a task, with its cautions, and with its details if asked."""
        (station,) = line_instructions(self.plan).stations
        (each,) = (
            i for i in station.instructions if any(p.step.task == task for p in i.placements)
        )
        cautions = (caution.text for caution in each.cautions)
        return " ".join([each.text, *(each.details if details else ()), *cautions])

    def in_order(self, *ids):
        return [id_ for id_ in self.order if id_ in ids] == list(ids)


def plate(z=(-10, 0), half=40):
    return block((-half, half), (-half, half), z)


def screw(diameter, z, x=0, y=0):
    """A cap screw whose shank spans z, with its head on top."""
    head = rod(1.7 * diameter, (z[1], z[1] + diameter))
    socket = hexagon(0.8 * diameter, (z[1] + diameter / 2, z[1] + diameter))
    return (head - socket + rod(diameter, z)).translate((x, y, 0))


def lying(shape, at=(0, 0, 0)):
    """Turned so that its +z is +x, then moved."""
    return shape.rotate((0, 0, 0), (0, 1, 0), 90).translate(at)


def bolted_joint():
    """Two plates, a bolt from above, and a washer and nut below; no name gives a hint."""
    hole = rod(8.4, (-20, 20))
    return {
        "a": plate() - hole,
        "b": plate((0, 5), 20) - hole,
        "c": hexagon(13, (5, 10)) + rod(8, (-22, 5)),
        "d": ring(16, 8.4, (-11.6, -10)),
        "e": hexagon(13, (-18, -11.6)) - rod(6.8, (-20, 0)),
    }


def closed_box():
    """A ball in a tub with a lid."""
    return {
        "tub": block((-30, 30), (-30, 30), (0, 30)) - block((-25, 25), (-25, 25), (5, 30)),
        "ball": cq.Workplane().sphere(8).translate((0, 0, 13)),
        "lid": block((-30, 30), (-30, 30), (30, 33)),
    }


def ribbed(core, crest, z, pitch=2.0):
    """A rod with rings round it, which locks as a modelled thread does."""
    points, height = [(0, z[0])], z[0]
    while height + pitch <= z[1]:
        points += [(core / 2, height), (crest / 2, height + pitch / 2)]
        height += pitch
    points += [(core / 2, height), (0, height)]
    return cq.Workplane("XZ").polyline(points).close().revolve(360, (0, 0, 0), (0, 1, 0))
