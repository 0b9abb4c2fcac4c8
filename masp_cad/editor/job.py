"""The editor's files, named on the command line or dropped on the page, and their session."""

import hashlib
import logging
from collections.abc import Mapping
from pathlib import Path

from masp_cad.model.errors import InputError, MaspError
from masp_cad.model.plan import Plan
from masp_cad.run.progress import Progress
from masp_cad.run.writing import choose_formats, require_writable

from .errors import Cancelled, Refused
from .planner import stamps_of
from .session import Session
from .state import State
from .uploads import ROLES, Dropped

log = logging.getLogger(__name__)


class Job:
    """Only the worker may call `state`, `open` and `take`."""

    def __init__(
        self,
        named: Mapping[str, Path],
        out: Path,
        options: Mapping[str, object] | None = None,
        formats: str | None = None,
        previous: Plan | None = None,
        without: tuple[str, ...] = (),
    ) -> None:
        """named: the command line's files, by role: assembly, bom and line."""
        require_writable(out)
        self.out, self.dropped = out, Dropped(out)
        self._named, self._options, self._formats = dict(named), options, choose_formats(formats)
        self._previous, self._without = previous, without
        self._recalled = self.dropped.recall()
        self._session: Session | None = None
        self._tried = ""  # the version that last gave no plan
        self._fault = ""
        self.dropped.tidy()

    @property
    def session(self) -> Session:
        if self._session is None:
            raise Refused(self._fault or "There is no plan yet. Drop a STEP file on the page.")
        return self._session

    @property
    def version(self) -> str:
        if self._session:
            return self._session.version
        watched = [*self._files.values(), self.out / "line.toml"] if self._files else []
        stamps = stamps_of(watched)
        return hashlib.sha256(ascii(stamps).encode()).hexdigest()[:16] if stamps else ""

    def state(self, progress: Progress) -> State:
        """Files that gave no plan are tried again once one of them has changed."""
        while not self._session and "assembly" in self._files and self._tried != self.version:
            try:
                return self.open(progress)
            except Cancelled:
                break
            except MaspError as error:
                log.warning("%s", error)
        if self._session:
            return self._session.state(progress)
        names = {role: path.name for role, path in self._files.items()}
        return State(
            version=self.version,
            assembly_file=names.get("assembly", ""),
            bom_file=names.get("bom", ""),
            folder=str(self.out),
            fault=self._fault,
        )

    def open(self, progress: Progress) -> State:
        """Plan the files, if that was cancelled or has failed."""
        files = self._files
        if self._session or "assembly" not in files:
            return self.state(progress)
        self._tried = self.version
        try:
            self._session = self._start(files, progress)
        except Cancelled:
            self._fault = f"Planning {files['assembly'].name} was cancelled."
            raise
        except Exception as error:
            self._fault = str(error)
            self._forget_unreadable(error)
            raise
        self._fault = ""
        return self._session.state(progress)

    def require_droppable(self, role: str) -> None:
        """The same command must open the same job again, so what it names is never replaced."""
        if role in self._named:
            raise Refused(
                f"The editor was started with {self._named[role].name} as {ROLES[role].noun}. "
                "Start it with the other file, or with none."
            )

    def take(self, role: str, path: Path, progress: Progress) -> State:
        """A plan that is open stays so, unless the new file gives one too."""
        recalled, session = self._recalled | {role: path}, None
        if self._session:
            session = self._start(recalled | self._named, progress)
        self.dropped.remember(recalled)
        self._recalled, self._session, self._fault = recalled, session, ""
        return self.open(progress)

    @property
    def _files(self) -> dict[str, Path]:
        return self._recalled | self._named

    def _start(self, files: Mapping[str, Path], progress: Progress) -> Session:
        given = files["assembly"], files.get("bom"), files.get("line"), self.out
        return Session(
            *given, self._options, self._formats, progress, self._previous, self._without
        )

    def _forget_unreadable(self, error: Exception) -> None:
        blamed = (error.file or "") if isinstance(error, InputError) else ""
        kept = {role: p for role, p in self._recalled.items() if not blamed.startswith(str(p))}
        if kept != self._recalled:
            self.dropped.remember(kept)
            self._recalled = kept
