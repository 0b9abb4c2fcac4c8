"""The editor's files, named on the command line or dropped on the page, and their session."""

import filecmp
import hashlib
import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from masp_cad.importers.settings import load_line_file
from masp_cad.importers.text import read_bytes
from masp_cad.model.errors import InputError, MaspError
from masp_cad.model.findings import listed
from masp_cad.model.plan import Plan
from masp_cad.run.progress import Progress
from masp_cad.run.writing import choose_formats, require_writable

from .errors import Cancelled, Refused, Stale
from .history import History
from .planner import stamps_of
from .session import Session
from .state import State
from .uploads import ROLES, Dropped, role_of

log = logging.getLogger(__name__)


class Job:
    """Any thread may read `version` and receive a file; all else is for the worker."""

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
        self._line = self._named.get("line", out / "line.toml")
        self._history, self._recalled = History(self._line, out), self.dropped.names()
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
        watched = [*self._files.values(), self._line]
        stamps = stamps_of(watched)
        return (
            hashlib.sha256(ascii(stamps).encode()).hexdigest()[:16] if any(stamps.values()) else ""
        )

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
            return self.shown(self._session.state(progress))
        names = {role: path.name for role, path in self._files.items()}
        if self._history.is_begun:
            with suppress(InputError):  # `open` has told of it
                self._history.catch_up()
        return State(
            version=self.version,
            assembly_file=names.get("assembly", ""),
            bom_file=names.get("bom", ""),
            folder=str(self.out),
            undo=self._history.undo,
            redo=self._history.redo,
            dropped=self._removable,
            fault=self._fault,
        )

    def shown(self, state: State) -> State:
        """The session's state, with what only the job knows."""
        return replace(state, dropped=self._removable)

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
        return self.state(progress)

    def take(self, names: Sequence[str], progress: Progress) -> State:
        """Files that were received, all or none of them, as one change."""
        taken: dict[str, Path] = {}
        for name in names:
            role = role_of(name)
            path = self.dropped.paths({role: name}).get(role)
            if role == "photo" or not (path and path.is_file()):
                raise Refused(f"{name} has not been dropped as a STEP file, BOM or line.toml.")
            if role in taken:
                both = f"{taken[role].name} and {path.name} are each {ROLES[role].noun}"
                raise Refused(f"{both}. Drop only one of them.")
            taken[role] = path
        taken = {role: path for role, path in taken.items() if self._is_new(role, path)}
        label = f"Use {listed(path.name for path in taken.values())}"
        content = None
        if line := taken.pop("line", None):
            load_line_file(line)
            content = read_bytes(line)
        dropped = self._recalled | {role: self.dropped.name_of(p) for role, p in taken.items()}
        return self._use(dropped, content, label, progress)

    def remove(self, role: str, progress: Progress) -> State:
        """A dropped file is used no longer. It stays in the folder, for an undo."""
        if role not in self._removable:
            raise Refused("Only a file that was dropped on the page can be removed.")
        dropped = {key: name for key, name in self._recalled.items() if key != role}
        return self._use(dropped, None, f"Remove {self._files[role].name}", progress)

    def step(self, step: int, version: str | None, progress: Progress) -> State:
        """-1 to undo, 1 to redo."""
        if version is not None and version != self.version:
            raise Stale("The plan has changed in the meantime, in another tab or on disk.")
        earlier, wanted = self._history.catch_up(), self._history.beside(step)
        if wanted is None:
            raise Refused(f"There is nothing to {'undo' if step < 0 else 'redo'}.")
        dropped, session = wanted.dropped or {}, self._session
        if session and self._with(dropped) == self._files:
            state = (session.undo if step < 0 else session.redo)(version, progress)
            self._recalled = dropped
            return self.shown(state)
        content, session = self._history.content(wanted), None
        with suppress(MaspError):  # a version that gives no plan is put back too, with its fault
            if "assembly" in self._with(dropped):
                session = self._start(self._with(dropped), progress, content)
        self._history.step(earlier, content, step)
        self._switch(dropped, session)
        return self.state(progress)

    @property
    def _files(self) -> dict[str, Path]:
        return self._with(self._recalled)

    @property
    def _removable(self) -> tuple[str, ...]:
        return tuple(role for role in self._recalled if role not in self._named)

    def _with(self, dropped: Mapping[str, str]) -> dict[str, Path]:
        return self.dropped.paths(dropped) | self._named

    def _is_new(self, role: str, path: Path) -> bool:
        """The same command must open the same job again, so what it names is never replaced."""
        named = self._named.get(role)
        if not named or (role == "line" and not named.exists()):
            return True
        if named.is_file() and filecmp.cmp(named, path, shallow=False):
            return False
        raise Refused(
            f"The editor was started with {named.name} as {ROLES[role].noun}. "
            "Start it with the other file, or with none."
        )

    def _use(
        self, dropped: dict[str, str], content: bytes | None, label: str, progress: Progress
    ) -> State:
        """A plan that is open stays so, unless the new files give one too."""
        earlier, session = self._history.catch_up(), None
        content = earlier if content is None else content
        if (dropped, content) != (self._recalled, earlier):
            if self._session and "assembly" in self._with(dropped):
                session = self._start(self._with(dropped), progress, content)
            self._history.save_files(earlier, content, label, dropped)
            self._switch(dropped, session)
        return self.open(progress)

    def _switch(self, dropped: dict[str, str], session: Session | None) -> None:
        self._recalled, self._session, self._fault, self._tried = dropped, session, "", ""

    def _start(
        self, files: Mapping[str, Path], progress: Progress, content: bytes | None = None
    ) -> Session:
        return Session(
            files["assembly"],
            files.get("bom"),
            self._line,
            self.out,
            self._options,
            self._formats,
            progress,
            self._previous,
            self._without,
            self._history,
            content,
        )

    def _forget_unreadable(self, error: Exception) -> None:
        blamed = (error.file or "") if isinstance(error, InputError) else ""
        paths = self.dropped.paths(self._recalled)
        kept = {r: self._recalled[r] for r, p in paths.items() if not blamed.startswith(str(p))}
        if kept != self._recalled:
            self._history.withdraw_files(kept)
            self._recalled = kept
