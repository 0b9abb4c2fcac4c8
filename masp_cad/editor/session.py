"""One job in the editor. Its plan is always the one that `plan` gives for the saved files.

A change is made to a copy of line.toml, and that is planned. Only then is it saved.
"""

import hashlib
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from masp_cad.exporters.folder import Manifest
from masp_cad.model.assembly import Assembly
from masp_cad.model.errors import InputError, MaspError
from masp_cad.model.line import Options
from masp_cad.model.plan import Plan
from masp_cad.model.waiting import interruptible
from masp_cad.revisions import edit_hashes
from masp_cad.run import make_request, write_plan
from masp_cad.run.progress import Progress, quiet
from masp_cad.run.writing import require_replaceable, require_writable

from . import moving
from .changes import Change, Move, TakeWorkbookEdits
from .describing import described
from .errors import Refused, Stale
from .history import History, Version
from .photos import store_photo
from .planner import Files, Planned, Planner, Stamps, stamps_of
from .replanning import NO_FLAGS, Replanned, Replanning
from .selection import Product
from .state import Place, Result, State


class Session:
    """Call it from one thread at a time; only `version` may be read from any, at any time.

    A `progress` callback hears of each stage, and may raise Cancelled. Changes raise Stale if
    `version` is not the present one, Refused if no plan allows them, and MovesLocked.
    """

    def __init__(
        self,
        assembly: Path,
        bom: Path | None,
        line: Path | None,
        out: Path,
        options: Mapping[str, object] | None = None,
        formats: tuple[str, ...] | None = None,
        progress: Progress = quiet,
        previous: Plan | None = None,
        without: Sequence[str] = (),
        history: History | None = None,
        content: bytes | None = None,
    ) -> None:
        """Read and plan. options: the solver's flags, as `make_request` takes them.

        content: in place of line.toml's, for a caller who then saves it in `history`.
        """
        require_writable(out)
        self._files, self._formats = Files(assembly, bom, line or out / "line.toml", out), formats
        self._planner = Planner(self._files, make_request(options or {}, previous, without))
        self._history = history or History(self._files.line, out)
        self._notices: list[str] = []
        self._fault = ""
        self._last: Result | None = None
        self._settled: tuple[Planned, Planned] | None = None
        content = self._history.catch_up() if content is None else content
        flags = self._flags(self._history.beside(0), content)
        self._planned = self._planner.plan(content, flags, progress)
        self._shown = described(self._planned, self._files)
        self._seen = content, self._planned.source.stamps
        self._tell_of_spent_flags()

    @property
    def version(self) -> str:
        """Of the files as they are on disk now. It is quick."""
        try:
            return _version(self._history.read(), stamps_of(self._seen[1]))
        except InputError as error:
            return _version(ascii(error).encode(), {})

    @property
    def plan(self) -> Plan:
        return self._planned.plan

    @property
    def assembly(self) -> Assembly:
        """For the viewer, with the ids of the state's parts. It has those left out too."""
        return self._planned.matched.whole

    def state(self, progress: Progress = quiet) -> State:
        """Plans anew first, if a file was changed on disk."""
        self._catch_up(progress)
        history, notices, self._notices = self._history, tuple(self._notices), []
        return replace(
            self._shown,
            version=_version(*self._seen),
            last_result=self._last,
            undo=history.undo,
            redo=history.redo,
            published=history.published == self._publication(),
            notices=notices,
            fault=self._fault,
        )

    def apply(
        self,
        version: str,
        change: Change,
        progress: Progress = quiet,
        may_move: Collection[str] = (),
    ) -> State:
        """may_move: the locked steps that the engineer lets go."""
        self._require(version, progress)
        self._require_sound()
        base = self._with_workbook_taken(progress) if isinstance(change, Move) else self._planned
        self._save(Replanning(self._planner, base, progress).after(change, may_move), progress)
        return self.state()

    def undo(self, version: str | None = None, progress: Progress = quiet) -> State:
        return self._step(-1, version, progress)

    def redo(self, version: str | None = None, progress: Progress = quiet) -> State:
        return self._step(1, version, progress)

    def places(self, tasks: Sequence[str], whole: bool = False) -> tuple[Place, ...]:
        """Every place on the line for a Move of these steps, in line order."""
        planned = self._with_workbook_taken(quiet)
        product = Product(planned)
        dragged = moving.dragged(planned, product, tasks, whole)
        return tuple(moving.places(planned, product, dragged, None))

    def store_photo(self, name: str, content: bytes) -> str:
        """Keep a picture beside line.toml, and return what EditStep.photo calls it."""
        return store_photo(self._files.line, name, content)

    def publish(self, version: str | None = None, progress: Progress = quiet) -> State:
        """Write the usual outputs, through the checker."""
        self._require(version, progress)
        self._require_sound()
        out, planned = self._files.out, self._planned
        require_replaceable(out, self._formats)
        progress("Writing the instructions")
        source = planned.source
        if source.drafted.draft.edits or source.flags != NO_FLAGS or not planned.follows_sequence:
            # The workbook is about to be replaced, and the files alone must give this plan.
            settled = self._settle(quiet)._replace(label="Keep the published plan")
            self._save(settled, quiet, keep_redo=self._redo_has_the_workbook())
        assembly, earlier = self._planned.matched.assembly, self._planner.request.previous
        written = self._seen[0]
        write_plan(self.plan, out, self._formats, assembly, earlier, progress)
        self._read_own_write(out / "line.xlsx")
        if self._seen[0] == written:
            self._history.note_published(self._publication())
        return self.state()

    def _save(self, made: Replanned, progress: Progress, keep_redo: bool = False) -> None:
        shown, content = described(made.planned, self._files), made.planned.source.content
        progress("Saving")
        if stamps_of(self._seen[1]) != self._seen[1]:
            raise Stale("A file was changed on disk, so your change was not saved.")
        if content != self._seen[0]:
            self._history.save(self._seen[0], content, made.label, self._flags_written(), keep_redo)
        self._notices += made.notices
        self._show(made.planned, shown)

    def _settle(self, progress: Progress) -> Replanned:
        """The same plan, with all that it rests on written into line.toml."""
        planned = self._planned
        return Replanning(self._planner, planned, progress).after(TakeWorkbookEdits())

    def _redo_has_the_workbook(self) -> bool:
        """Otherwise a redo after publishing would drop what was typed in line.xlsx."""
        source, later = self._planned.source, self._history.beside(1)
        if not (later and source.drafted.draft.edits):
            return True
        content = self._history.content(later)
        return all(each.encode() in content for each in edit_hashes(source.edits))

    def _with_workbook_taken(self, progress: Progress) -> Planned:
        """The same plan, in which an edit in line.xlsx no longer holds a step in its place."""
        planned = self._planned
        if not planned.source.drafted.draft.edits:
            return planned
        if not self._settled or self._settled[0] is not planned:
            self._settled = planned, self._settle(progress).planned
        return self._settled[1]

    def _step(self, step: int, version: str | None, progress: Progress) -> State:
        self._require(version, progress)
        earlier = self._history.catch_up()
        wanted = self._history.beside(step)
        if earlier != self._seen[0]:
            raise Stale(f"{self._files.line.name} was changed on disk.")
        if wanted is None:
            raise Refused(f"There is nothing to {'undo' if step < 0 else 'redo'}.")
        content, planned = self._history.content(wanted), None
        with suppress(MaspError):  # a version that gives no plan is put back too, with its fault
            planned = self._planner.plan(content, self._flags(wanted, content), progress)
        progress("Saving")
        self._history.step(earlier, content, step)
        if planned:
            self._show(planned, described(planned, self._files))
        else:
            self._read_own_write(self._files.line)
        return self.state()

    def _require(self, version: str | None, progress: Progress) -> None:
        if version is not None and version != self.version:
            raise Stale("The plan has changed in the meantime, in another tab or on disk.")
        self._catch_up(progress)

    def _require_sound(self) -> None:
        if self._fault:
            raise Refused(f"Mend this first, or undo it: {self._fault}")

    def _read_own_write(self, path: Path) -> None:
        with interruptible(lambda: None):  # it is too late to cancel
            self._catch_up(quiet, expected=path)

    def _catch_up(self, progress: Progress, expected: Path | None = None) -> None:
        content, stamps = self._seen
        if self.version == _version(content, stamps) and not self._fault:
            return
        now = stamps_of(stamps)
        changed = [path for path in stamps if now[path] != stamps[path]]
        try:
            content = self._history.catch_up()
            changed += [self._files.line] * (content != self._seen[0])
            flags = self._flags(self._history.beside(0), content)
            planned = self._planner.plan(content, flags, progress)
        except MaspError as error:
            self._fault, self._seen = str(error), (content, now)
            return
        last = self._last
        self._show(planned, described(planned, self._files))
        if expected:
            self._last = last
        if names := ", ".join(path.name for path in changed if path != expected):
            self._notices.append(f"Changed on disk, and read again: {names}.")

    def _show(self, planned: Planned, shown: State) -> None:
        self._last = self._shown.result
        self._planned, self._shown, self._fault = planned, shown, ""
        self._seen = planned.source.content, planned.source.stamps

    def _flags(self, version: Version | None, content: bytes) -> Options:
        """The first change writes them into line.toml. From then on the file decides, also when
        the editor is started again by the same command.
        """
        flags = self._planner.request.flags
        spent = version and version.flags == _text_of(flags)
        return NO_FLAGS if spent and b"[sequence]" in content else flags

    def _flags_written(self) -> str:
        present = self._history.beside(0)
        return _text_of(self._planner.request.flags) or (present.flags if present else "")

    def _tell_of_spent_flags(self) -> None:
        flags, options = self._planner.request.flags, self._planned.line.options
        overruled = [
            f"--{name.replace('_', '-')}"
            for name, value in vars(flags).items()
            if name != "workers" and value not in (None, getattr(options, name))
        ]
        if overruled and self._planned.source.flags == NO_FLAGS:
            self._notices.append(
                f"{self._files.line.name} has been changed since the editor was first started "
                f"with {', '.join(overruled)}, so what it says is used."
            )

    def _publication(self) -> str:
        return f"{_version(*self._seen)} {Manifest.read(self._files.out).edition}"


def _version(content: bytes, stamps: Stamps) -> str:
    there = sorted((path.name, stamp) for path, stamp in stamps.items() if stamp)
    return hashlib.sha256(content + ascii(there).encode()).hexdigest()[:16]


def _text_of(flags: Options) -> str:
    said = {key: value for key, value in vars(flags).items() if value is not None}
    return " ".join(f"{key}={value}" for key, value in said.items() if key != "workers")
