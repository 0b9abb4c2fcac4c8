"""An assembly on disk: numpy arrays and JSON in one zip file, without pickle."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from masp_cad.model.assembly import Assembly, Body, Faces, Group, Part
from masp_cad.model.findings import Finding

FORMAT = 1
_MESH = ("vertices", "triangles", "face_of")


def save_assembly(assembly: Assembly, path: Path) -> None:
    bodies = assembly.bodies
    columns: dict[str, list[Any]] = {
        **{key: [getattr(body, key) for body in bodies] for key in _MESH},
        **{key: [getattr(body.faces, key) for body in bodies] for key in Faces._fields},
        "brep": [np.frombuffer(body.brep, np.uint8) for body in bodies],
    }
    header = {
        **vars(assembly),
        "format": FORMAT,
        "bodies": [{"solid": body.solid, "name": body.name} for body in bodies],
        "parts": [{**vars(part), "placement": part.placement.tolist()} for part in assembly.parts],
        "groups": [asdict(group) for group in assembly.groups],
        "findings": [asdict(finding) for finding in assembly.findings],
        "rows": {key: [len(array) for array in column] for key, column in columns.items()},
    }
    arrays: dict[str, Any] = {key: np.concatenate(each or [[]]) for key, each in columns.items()}
    with Path(path).open("wb") as file:
        np.savez(file, header=np.frombuffer(json.dumps(header).encode("ascii"), np.uint8), **arrays)


def load_assembly(path: Path) -> Assembly:
    """Raises ValueError where the file is damaged or of another format; OSError if it is absent."""
    with Path(path).open("rb") as file:
        try:
            with np.load(file, allow_pickle=False) as arrays:
                return _assembly(arrays)
        except Exception as error:  # zipfile, numpy and json each have their own ways to fail
            raise ValueError(f"{path}: not a saved assembly, or damaged: {error}") from error


def _assembly(arrays: Any) -> Assembly:
    header = json.loads(arrays["header"].tobytes())
    if header.pop("format") != FORMAT:
        raise ValueError("it has another format")
    columns: dict[str, Any] = {
        key: np.split(arrays[key], np.cumsum(rows, dtype=np.int64)[:-1])
        for key, rows in header.pop("rows").items()
    }
    bodies = tuple(
        Body(
            **{key: columns[key][row] for key in _MESH},
            faces=Faces(*(columns[key][row] for key in Faces._fields)),
            brep=columns["brep"][row].tobytes(),
            **fields,
        )
        for row, fields in enumerate(header.pop("bodies"))
    )
    parts = tuple(
        Part(**{**_frozen(part), "placement": np.array(part["placement"], np.float64)})
        for part in header.pop("parts")
    )
    groups = tuple(Group(**_frozen(group)) for group in header.pop("groups"))
    findings = tuple(Finding(**_frozen(finding)) for finding in header.pop("findings"))
    return Assembly(bodies=bodies, parts=parts, groups=groups, findings=findings, **_frozen(header))


def _frozen(value: Any) -> Any:
    """JSON's lists as the records' tuples."""
    if isinstance(value, dict):
        return {key: _frozen(each) for key, each in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
