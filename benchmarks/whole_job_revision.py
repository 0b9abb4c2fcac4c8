"""A revision of a STEP file as a designer would export it: one part changed, all renumbered."""

import re
from pathlib import Path

import cadquery as cq
from OCP.STEPControl import STEPControl_Reader
from OCP.StepShape import StepShape_ManifoldSolidBrep

NOTCH = 2.0  # mm, the side of a cube that is cut away round one corner

_NUMBER = re.compile(rb"#(\d+)")
_SHELL = rb"\s*=\s*MANIFOLD_SOLID_BREP\s*\(\s*'[^']*'\s*,\s*#(\d+)"


def revise(original: Path, revised: Path) -> None:
    """Cut a notch in the solid with the median number of faces. The file must be in mm."""
    reader = STEPControl_Reader()
    reader.ReadFile(str(original))
    model = reader.StepModel()
    solids = sorted(
        (entity.Outer().NbCfsFaces(), number)
        for number in range(1, model.NbEntities() + 1)
        if type(entity := model.Value(number)) is StepShape_ManifoldSolidBrep
    )
    number = solids[len(solids) // 2][1]
    reader.TransferOne(number)
    before = cq.Shape.cast(reader.Shape(1))
    corner = before.Vertices()[0].toTuple()
    (after,) = before.cut(cq.Workplane(origin=corner).box(NOTCH, NOTCH, NOTCH).val()).Solids()
    if not 0 < after.Volume() < before.Volume():
        raise SystemExit(f"the notch did not change the solid in {original}")
    after.exportStep(str(revised))
    added = revised.read_bytes().partition(b"DATA;")[2].partition(b"ENDSEC;")[0]
    shell = re.search(_SHELL, added)[1]
    added = _only_needed(added, shell)

    head, _, data = original.read_bytes().partition(b"DATA;")
    shift = max(map(int, _NUMBER.findall(added)))
    data = _NUMBER.sub(lambda match: b"#%d" % (int(match[1]) + shift), data)
    label = re.findall(rb"#\d+(?=\s*=)", data)[number - 1]
    old = re.search(label + _SHELL, data)
    data = data[: old.start(1)] + shell + data[old.end(1) :]
    revised.write_bytes(head + b"DATA;\n" + added + data)


def _only_needed(data: bytes, root: bytes) -> bytes:
    """The entity `root` and all that it refers to."""
    entities = {match[1]: match[0] for match in re.finditer(rb"#(\d+)\s*=[^;]*;", data)}
    needed, waiting = {}, [root]
    while waiting:
        if (number := waiting.pop()) not in needed:
            needed[number] = entities[number]
            waiting += _NUMBER.findall(entities[number])
    return b"\n".join(needed.values())
