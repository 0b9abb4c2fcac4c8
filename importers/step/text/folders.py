"""The only places that STEP text is read from: the input's folder tree, or its archive."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from masp_cad.model.errors import InputError

from .. import limits

STEP_SUFFIXES = (".stp", ".step", ".p21", ".stpz")


class Folder:
    """Files under one folder, named by relative paths with forward slashes."""

    def __init__(self, root: Path) -> None:
        self.root = root

    def describe(self, name: str) -> str:
        return str(self.root / name)

    def find(self, name: str) -> str | None:
        """The file of that name, in any letter case, unless it lies outside the folder."""
        path = self.root
        try:
            for step in name.split("/"):
                if step == ".." or ":" in step:
                    return None
                if (path / step).exists():
                    path /= step
                else:
                    path = min(p for p in path.iterdir() if p.name.casefold() == step.casefold())
                if not path.resolve().is_relative_to(self.root.resolve()):
                    return None
            return path.relative_to(self.root).as_posix() if path.is_file() else None
        except (OSError, ValueError, RuntimeError):
            return None

    def read(self, name: str) -> bytes:
        return _inflate(read_file(self.root / name), self.describe(name))


class Archive:
    """The members of a zip file. None is ever written to disk under its own name."""

    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        with _unpacking(file):
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._members = {
            member.filename.replace("\\", "/"): member
            for member in self._zip.infolist()
            if not member.filename.endswith("/") and "__MACOSX" not in member.filename
        }
        self._folded = {name.casefold(): name for name in self._members}

    def step_files(self) -> list[str]:
        names = sorted(name for name in self._members if name.lower().endswith(STEP_SUFFIXES))
        if not names and len(self._members) == 1:
            return list(self._members)
        if not names:
            raise InputError("the archive holds no STEP file", self.file)
        return names

    def describe(self, name: str) -> str:
        return f"{self.file}: {name}"

    def find(self, name: str) -> str | None:
        return name if name in self._members else self._folded.get(name.casefold())

    def read(self, name: str) -> bytes:
        member, file = self._members[name], self.describe(name)
        limits.check_size(member.file_size, file, "the unpacked size")
        if member.flag_bits & 1:
            raise InputError("the archive is protected by a password", file)
        with _unpacking(file), self._zip.open(member) as stream:
            return _inflate(stream.read(member.file_size), file)


def read_file(path: Path) -> bytes:
    try:
        if not path.is_file():
            cause = "this is a folder, not a STEP file" if path.is_dir() else "no such file"
            raise InputError(cause, path)
        limits.check_size(path.stat().st_size, path, "the file's size")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}", path) from None


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def _inflate(data: bytes, file: str) -> bytes:
    """The text of a .stpZ, which is gzip or a zip of one file. Other data comes back unchanged."""
    if is_zip(data):
        with _unpacking(file), zipfile.ZipFile(io.BytesIO(data)) as archive:
            if len(archive.infolist()) != 1:
                raise InputError("a referenced archive must hold exactly one file", file)
            with archive.open(archive.infolist()[0]) as member:
                data = member.read(limits.MAX_BYTES + 1)
    elif data.startswith(b"\x1f\x8b"):
        with _unpacking(file), gzip.open(io.BytesIO(data)) as stream:
            data = stream.read(limits.MAX_BYTES + 1)
    limits.check_size(len(data), file, "the unpacked size")
    return data


@contextmanager
def _unpacking(file: str) -> Iterator[None]:
    damage = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError)
    try:
        yield
    except (*damage, RuntimeError, OverflowError) as error:
        raise InputError(f"the archive is damaged or truncated: {error}", file) from None
