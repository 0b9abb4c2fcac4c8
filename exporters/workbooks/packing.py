"""Workbooks that are written in memory."""

import io
from typing import Any
from zipfile import ZipFile, ZipInfo

from xlsxwriter import Workbook
from xlsxwriter.packager import Packager


class MemoryWorkbook(Workbook):  # type: ignore[misc]
    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        super().__init__(self._buffer, {"in_memory": True})

    def packed(self) -> bytes:
        """Close it, and give the file."""
        self.close()
        return self._buffer.getvalue()


class PackingWorkbook(MemoryWorkbook):
    """Its pictures are not deflated a second time, which is slow and gains little."""

    def __init__(self) -> None:
        self._packager = _PicturesApart()
        super().__init__()

    def packed(self) -> bytes:
        self.close()
        with ZipFile(self._buffer, "a") as archive:
            for name, content in self._packager.pictures.items():
                archive.writestr(ZipInfo(name), content)
        return self._buffer.getvalue()

    def _get_packager(self) -> Packager:
        return self._packager


class _PicturesApart(Packager):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.pictures: dict[str, bytes] = {}

    def _create_package(self) -> list[tuple[Any, str, bool]]:
        files = super()._create_package()
        self.pictures = {name: stream.getvalue() for stream, name, binary in files if binary}
        return [(stream, name, binary) for stream, name, binary in files if not binary]
