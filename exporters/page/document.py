"""Fill the page's template. Users' text reaches it only escaped, or as JSON."""

import base64
import hashlib
import json
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from masp_cad.model.assembly import Assembly
from masp_cad.model.plan import Plan

from ..instructions import LineInstructions, Sequence
from ..text import duration, figure, printable
from . import charts
from .meshes import packed_model

FOLDER = Path(__file__).parent


def index_html(plan: Plan, line: LineInstructions, assembly: Assembly | None) -> bytes:
    sequence = Sequence(plan)
    environment = Environment(
        loader=FileSystemLoader(FOLDER),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["figure"] = figure
    script = "\n".join(_source(name) for name in ("viewer.js", "page.js"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode("ascii")
    data = {"steps": _steps(line, sequence), "model": assembly and packed_model(assembly)}
    text = environment.get_template("index.html.j2").render(
        plan=plan,
        line=line,
        sequence=sequence,
        charts=charts,
        balance=charts.balance(plan, sequence),
        graph=charts.graph(plan, sequence),
        convergence=charts.convergence(plan.history, plan.summary.lower_bound),
        findings=sorted(plan.findings, key=lambda finding: finding.severity != "warning"),
        has_model=assembly is not None,
        style=Markup(_source("page.css")),
        script=Markup(script),
        script_hash=digest,
        data=Markup(json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")),
    )
    return printable(text).encode()


def _source(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")


def _steps(line: LineInstructions, sequence: Sequence) -> list[dict[str, Any]]:
    return [
        {
            "id": step.id,
            "station": station.id,
            "name": sequence.by_task[step.task].name,
            "parts": step.parts,
            "workpiece": step.workpiece,
            "direction": step.direction,
            "up": sequence.up_for(sequence.by_task[step.task]),
            "lines": instruction.lines,
            "cautions": [caution.text for caution in instruction.cautions],
            "facts": [
                *(
                    [f"{number} of {len(instruction.placements)}"]
                    if instruction.placements[1:]
                    else []
                ),
                duration(step.time + step.change_time, instruction.estimated),
                *map(str, instruction.tools),
            ],
        }
        for station in line.stations
        for instruction in station.instructions
        for number, step in enumerate((each.step for each in instruction.placements), 1)
    ]
