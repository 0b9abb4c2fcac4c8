"""What could go wrong in an instruction that its sentence does not already prevent."""

from collections.abc import Iterator

from masp_cad.model.directions import same_direction

from ..language import Language, marked
from .actions import PRESSING, SCREWING
from .items import Items
from .records import Caution
from .sequence import Entry, Sequence

_WAIVED = {
    "thread": marked("Turn, do not push: the thread engages {mate}."),
    "press-fit": marked("Press fit with {mate}: keep it square and press evenly."),
    "flexible": marked("It must flex past {mate}: ease it in and check for damage."),
    "locked": marked("The model shows no free path past {mate}. Do not force it; ask engineering."),
    "user": marked("In the model it passes through {mate}. Engineering has allowed this."),
}
_MADE_TO_BEND = ("circlip", "seal", "spring", "belt", "tie", "hose", "cable", "rivet")


class Cautions:
    def __init__(self, sequence: Sequence, items: Items, language: Language) -> None:
        self._sequence, self._items, self._language = sequence, items, language

    def of(self, entries: list[Entry], sentence: str) -> Iterator[Caution]:
        """sentence: the English of the instruction's own."""
        sequence, say = self._sequence, self._language.say
        parts = [part for e in entries if not sequence.building(e) for part in e.step.parts]
        if not sequence.floating.isdisjoint(parts):
            yield Caution("hold", say("In the model it touches nothing. Check how it is held."))
        else:
            yield from self._holding(entries)
        if not sequence.doubled.isdisjoint(parts):
            text = say("The model has it twice in one place; only one fits. Ask engineering.")
            yield Caution("locked", text)
        if any(entry.detour for entry in entries):
            text = say("No straight way in: bring it near its place, then follow the arrow.")
            yield Caution("locked", text)
        for reason, text in _WAIVED.items():
            risky = [
                entry for entry in entries if not _goes_without_saying(reason, entry, sentence)
            ]
            if mates := [mate for entry in risky for mate in sequence.waived(entry, reason)]:
                yield Caution(reason, say(text, mate=self._items.called(mates)))

    def held_briefly(self, entries: list[Entry]) -> bool:
        """Whether a hand must stay on a part for the screws that come next."""
        return any(self._is_next(entries[-1], holder) for _, holder in self._loose(entries))

    def of_turn(self, entry: Entry) -> Iterator[Caution]:
        """For the turn before this step: the parts that would drop out."""
        sequence, up = self._sequence, self._sequence.up_for(entry)

        def drops(each: Entry) -> bool:
            holds = (hold for hold in each.task.held_by if same_direction(hold.up, up))
            return any(not sequence.before(entry, hold.tasks) for hold in holds)

        placed = (e for e in sequence.on_workpiece[entry.step.workpiece] if e.index < entry.index)
        if loose := [each for each in placed if drops(each)]:
            text = self._language.say(
                "Hold {part} in place as you turn.", part=self._items.called(loose)
            )
            yield Caution("hold", text)

    def _holding(self, entries: list[Entry]) -> Iterator[Caution]:
        say, called = self._language.say, self._items.called
        loose = [pair for pair in self._loose(entries) if not self._is_next(entries[-1], pair[1])]
        holders = [holder for _, holder in loose if holder]
        if len(holders) < len(loose):
            yield Caution("hold", say("Nothing in the model keeps it in place: hold or secure it."))
        elif holders:
            last = max(holders, key=lambda holder: holder.index)
            if last.station == entries[0].station:
                text = say("Clamp or prop it until {part} is in.", part=called([last]))
            else:
                text = say(
                    "Secure it for transfer: it is loose until station {id}.", id=last.station
                )
            yield Caution("hold", text)

    def _loose(self, entries: list[Entry]) -> Iterator[tuple[Entry, Entry | None]]:
        """The parts that would fall after these steps, each with the step that ends that."""
        sequence = self._sequence
        for entry in entries:
            rests_on = entry.task.rests_on
            if rests_on is None:
                loose = bool(entry.parts) and sequence.unsecured.issuperset(entry.step.parts)
            else:
                loose = not sequence.before(entry, rests_on)
            if loose and not sequence.is_base(entry) and not sequence.is_tacked(entry):
                holder = sequence.secured_by(entry)
                if holder is None or holder.index > entries[-1].index:
                    yield entry, holder

    def _is_next(self, last: Entry, holder: Entry | None) -> bool:
        if holder is None or holder.station != last.station:
            return False
        between = (self._sequence.entries[k] for k in range(last.index + 1, holder.index))
        return all(entry.task.kind in ("screw", "washer", "nut") for entry in between)


def _goes_without_saying(reason: str, entry: Entry, sentence: str) -> bool:
    if reason == "locked":
        return entry.detour is not None  # which has a caution of its own
    if entry.task.fed_by and reason in ("press-fit", "flexible"):
        return True  # the stack is still slack on its bolt
    if reason == "thread":
        return sentence in SCREWING or entry.task.kind == "nut"
    if reason == "press-fit":
        return sentence in PRESSING
    return reason == "flexible" and entry.task.kind in _MADE_TO_BEND
