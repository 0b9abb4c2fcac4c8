"""Pictures kept on disk by what they show. Like the rest of the cache, they may be deleted."""

import hashlib
import logging
import os
from contextlib import suppress

from masp_cad.importers.cache import SUFFIX, cache_folder, trim

LARGEST = 512 * 1024**2  # bytes; the pictures used longest ago go first

log = logging.getLogger(__name__)


class PictureCache:
    """A checksum shows any damage, even from a run that is writing the same picture."""

    def __init__(self) -> None:
        self._folder = cache_folder() / "pictures"
        self._grown = False

    def get(self, key: str) -> bytes | None:
        path = self._folder / f"{key}{SUFFIX}"
        try:
            data = path.read_bytes()
        except OSError:
            return None
        with suppress(OSError):
            os.utime(path)
        return data[32:] if data[:32] == _checksum(key, data[32:]) else None

    def put(self, key: str, content: bytes) -> None:
        try:
            if not self._grown:
                self._folder.mkdir(parents=True, exist_ok=True)
                self._grown = True
            (self._folder / f"{key}{SUFFIX}").write_bytes(_checksum(key, content) + content)
        except OSError as error:
            log.debug("cannot keep the picture %s: %s", key, error)

    def trim(self) -> None:
        if self._grown:
            with suppress(OSError):
                trim(self._folder, LARGEST)


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()
