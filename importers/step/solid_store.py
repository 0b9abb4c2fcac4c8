"""A solid that was read alone, and its form on disk."""

import hashlib
import io
import json
from typing import NamedTuple

import numpy as np

from masp_cad.model.assembly import Body, Faces
from masp_cad.model.directions import Vector


class ReadSolid(NamedTuple):
    body: Body | None
    missing_faces: int
    gaps: bool
    colours: dict[Vector, int]  # the area of its faces by their own colour, in square micrometres


def pack(key: str, solids: list[ReadSolid]) -> bytes:
    """What one solid of the file healed into."""
    stream = io.BytesIO()
    header = [
        (body is not None, missing, gaps, [*colours.items()])
        for body, missing, gaps, colours in solids
    ]
    stream.write(json.dumps(header).encode("ascii") + b"\n")
    for body in (solid.body for solid in solids if solid.body):
        for array in (body.vertices, body.triangles, body.face_of, *body.faces):
            np.save(stream, array, allow_pickle=False)
    return _checksum(key, stream.getvalue()) + stream.getvalue()


def unpack(key: str, data: bytes) -> list[ReadSolid]:
    """Raises ValueError where the data is damaged, or was packed under another key."""
    if _checksum(key, data[32:]) != data[:32]:
        raise ValueError("the checksum is wrong")
    stream, solids = io.BytesIO(data[32:]), []
    for meshed, missing, gaps, colours in json.loads(stream.readline()):
        body = None
        if meshed:
            vertices, triangles, face_of, *faces = (np.load(stream) for _ in range(7))
            body = Body(vertices, triangles, face_of, Faces(*faces), True)
        solids.append(ReadSolid(body, missing, gaps, {tuple(rgb): area for rgb, area in colours}))
    return solids


def _checksum(key: str, data: bytes) -> bytes:
    return hashlib.sha256(key.encode() + data).digest()
