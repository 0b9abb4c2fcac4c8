"""The sentences of one instruction."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import replace

from masp_cad.model.directions import Vector
from masp_cad.model.problem import Material

from ..language import Language, filled, marked
from ..text import one_line, sentence
from . import actions
from .actions import Action, action, clamped_by
from .cautions import Cautions
from .feeding import feeding
from .handling import turning, turning_to_fit, working_from
from .items import Item, Items
from .records import Instruction, InstructionKind, Placement, Stance, Tool
from .runs import Run, Stack, head_washers
from .sequence import Entry, Sequence
from .stances import approach, stances
from .tightening import tightening_order
from .tools import tool_name, with_our_note_translated

MOST_WORDS, MOST_LETTERS = 20, 140  # beyond these, a sentence calls parts by their kind alone

_WITH_HARDWARE = {  # the same sentences, for a screw or nut that brings washers and nuts
    actions.FASTEN: marked("Fasten {mate}: {part} with {hardware}."),
    actions.INSERT_THROUGH: marked("Insert {part} with {hardware} through {mate}."),
    actions.SCREW_INTO: marked("Screw {part} with {hardware} into {mate}."),
    actions.TIGHTEN_ON: marked("Tighten {part} with {hardware} on {mate}."),
    actions.SCREW_ONTO: marked("Screw {part} with {hardware} onto {mate}."),
}
_ADD_WITH_HARDWARE = marked("Add {part} with {hardware}.")


class Wording:
    def __init__(self, sequence: Sequence, items: Items, language: Language) -> None:
        self._sequence, self._items, self._language = sequence, items, language
        self._cautions = Cautions(sequence, items, language)
        self._actions = {entry: action(entry, sequence) for entry in sequence.entries}
        self.stances = stances(sequence)

    def likeness(self, stack: Stack) -> Hashable:
        """Equal for stacks that one instruction describes truly."""
        done, of = self._action(stack), self._items.of
        each = tuple(
            (
                (
                    entry if entry.welds else of.get(entry, entry.name),
                    entry.task.kind,
                    entry.step.workpiece,
                ),
                (entry.step.tools, entry.task.wording, bool(entry.task.clamps), not entry.detour),
                entry is _lead(stack) and approach(entry, self.stances[entry]),
                (entry.task.notes, entry.task.materials, self._torque(entry)),
                (entry.task.estimated, entry.task.estimated_tools),
                frozenset(waiver.reason for waiver in entry.step.waivers) - {"thread"},
            )
            for entry in stack
        )
        mates: Hashable = tuple(
            mate and of.get(mate, mate) for mate in (done.mate, done.key, done.meshes)
        )
        if done.sentence == actions.FIT:  # true of any part that it touches, whichever most
            mates = frozenset(of.get(mate, mate) for mate in self._sequence.mates(stack[0]))
        joint = stack[0].task.element if done.sentence == actions.FASTEN else ""
        return each, done.sentence, mates, done.awaits is None, joint

    def instruction(self, run: Run) -> Instruction:
        entries = sorted((entry for stack in run for entry in stack), key=lambda e: e.index)
        stack, language = run[0], self._language
        lead, done = _lead(stack), self._action(stack)
        stance = self.stances[lead]
        side = None if self._sequence.is_base(lead) else approach(lead, stance)
        tightening = self._tightening(run, stance)
        tools = (
            Tool(tool_name(name, language) if guessed else name, guessed, language)
            for entry in stack
            for guessed in [entry.task.estimated_tools]
            for name in entry.step.tools
        )
        notes = [with_our_note_translated(entry.task.notes, language) for entry in stack]
        notes += (used.notes for entry in stack for used in entry.task.materials)
        torques = filter(None, map(self._torque, stack))
        return Instruction(
            steps=self._sequence.span(entries),
            placements=tuple(map(self._placement, entries)),
            text=self._text(run, working_from(side)),
            details=tuple(self._details(run, entries, bool(tightening))),
            cautions=tuple(self._cautions.of(entries, self._spoken(stack))),
            tools=tuple(dict.fromkeys(tools)),
            torque="; ".join(dict.fromkeys(torques)),
            notes=" ".join(dict.fromkeys(filter(None, notes))),
            time=sum(e.step.time + e.step.change_time for e in entries)
            - self._turn_time(entries[0]),
            estimated=any(entry.task.estimated for entry in stack),
            kind=self._kind(lead, done),
            workpiece=lead.step.workpiece,
            stance=stance,
            side=side[0] if side else None,
            tightening=tightening,
            language=language,
        )

    def turn(self, entry: Entry) -> Instruction:
        """The turn that comes before this step."""
        earlier = self._sequence.previous(entry)
        before, after = self.stances[earlier or entry], self.stances[entry]
        return Instruction(
            steps=entry.step.id,
            placements=(),
            text=self._language.say(turning(before, after)),
            details=tuple(self._fixture(entry)),
            cautions=tuple(self._cautions.of_turn(entry)),
            tools=(),
            torque="",
            notes="",
            time=self._turn_time(entry),
            estimated=True,
            kind="turn",
            workpiece=entry.step.workpiece,
            stance=after,
            turned_from=before,
            language=self._language,
        )

    def _action(self, stack: Stack) -> Action:
        """A screw whose nut is in the same stack is finished with it."""
        lead = _lead(stack)
        done = self._actions[lead]
        if done.sentence == actions.FEED and done.awaits in stack:
            return done._replace(awaits=None)
        if done.awaits in stack:
            mate = clamped_by(lead, self._sequence) or done.mate
            return Action(actions.FASTEN if mate else actions.ADD, mate)
        return done

    def _spoken(self, stack: Stack) -> str:
        """The user's own sentence may not say to screw or to press."""
        return "" if stack[0].task.wording else self._action(stack).sentence

    def _kind(self, lead: Entry, done: Action) -> InstructionKind:
        if lead not in self._items.of:
            return "operation"
        if self._sequence.is_base(lead):
            return "place"
        return "joint" if lead.task.kind == "screw" or done.tightens else "fit"

    def _text(self, run: Run, side: str) -> str:
        lead, done = _lead(run[0]), self._action(run[0])
        if lead not in self._items.of:
            return self._operation([stack[0] for stack in run])
        say, called = self._language.say, self._items.called
        hardware = Counter(self._items.of[entry] for entry in run[0] if entry is not lead)
        extras = self._language.listed(
            self._times(count, item.called(brief=True)) for item, count in hardware.items()
        )
        english = done.sentence
        if extras and english != actions.FEED:  # whose details list them in order
            english = _WITH_HARDWARE.get(english, _ADD_WITH_HARDWARE)
        for brief_mate, brief_part in ((False, False), (True, False), (True, True)):
            values = {
                "part": self._times(len(run), self._amount(lead, called([lead], brief_part))),
                "mate": called([done.mate] if done.mate else [], brief_mate),
                "hardware": extras,
            }
            if own := lead.task.wording:
                return filled(one_line(own), values)
            text = self._language.joined(say(english, **values), side and say(side))
            if _is_short(text):
                break
        return text

    def _operation(self, entries: list[Entry]) -> str:
        entry, language = entries[0], self._language
        if entry.task.wording:
            return self._times(len(entries), one_line(entry.task.wording))
        if entry.welds:
            return self._welding(entry)
        name = self._times(len(entries), one_line(entry.task.label) or entry.name)
        if entry.task.kind == "operation":
            return sentence(name)
        ids, count = language.listed(one_line(each.task.id) for each in entries), len(entries)
        if entry.nameless and not entry.task.label:
            return language.count("Do task {ids}.", "Do tasks {ids}.", count, ids=ids)
        name = name.removesuffix(".")
        return language.count(
            "Do task {ids}: {name}.", "Do tasks {ids}: {name}.", count, ids=ids, name=name
        )

    def _welding(self, entry: Entry) -> str:
        """A large weldment has several welding steps, each for the seams between a few pieces."""
        say, joined = self._language.say, self._sequence.among(entry.task.touches)
        if self._sequence.welds[entry.step.workpiece] == 1:
            return say("Weld the tacked pieces together.")
        pieces = Counter(self._items.of[each] for each in joined if each in self._items.of)
        for called in (Item.called, lambda item: f"[{item.number}]"):
            names = self._language.listed(
                self._times(n, called(item)) for item, n in pieces.items()
            )
            if _is_short(text := say("Weld the seams between {part}.", part=names)):
                break
        return text

    def _times(self, count: int, name: str) -> str:
        return f"{count} × {name}" if count > 1 else name

    def _amount(self, entry: Entry, name: str) -> str:
        amount = entry.parts[0].quantity if len(entry.parts) == 1 else ""
        if not amount or amount.isdecimal():
            return f"{amount} × {name}" if amount else name
        return self._language.say("{amount} of {part}", amount=amount, part=name)

    def _details(self, run: Run, entries: list[Entry], in_order: bool) -> Iterator[str]:
        sequence, say, called = self._sequence, self._language.say, self._items.called
        stack = run[0]
        lead, done = _lead(stack), self._action(stack)
        if not sequence.turned_from(entries[0]):
            yield from self._fixture(*entries)
        if lead.task.wording and "{part}" not in lead.task.wording and lead in self._items.of:
            yield self._times(len(run), called([lead]))
        if built := sequence.building(lead):
            if turn := turning_to_fit(sequence.up_for(built[-1]), sequence.up_for(lead)):
                yield say(turn)
        elif len(lead.parts) > 1 and lead.task.kind == "part":
            yield say("Move its pieces together, as one.")
        if done.sentence == actions.FEED:
            yield from feeding(stack, lead, sequence, self._items, self._language)
        else:
            yield from self._stacking(stack, lead)
        if done.key:
            yield say("Line it up with {mate}.", mate=called([done.key]))
        if done.meshes:
            yield say("Mesh it with {mate}.", mate=called([done.meshes]))
        rods = sequence.among(entry.task.clamps for entry in entries if entry.task.clamps)
        if rods:
            yield say("Leave loose until {part} is in.", part=called(rods))
        elif done.awaits:
            yield say("Leave loose until {part} is on.", part=called([done.awaits]))
        elif self._cautions.held_briefly(entries):
            yield say("Hold it in place for the next step.")
        if screws := sequence.among(id_ for entry in entries for id_ in entry.task.tightens):
            counts = Counter(self._items.of[screw] for screw in screws)
            names = self._language.listed(self._times(n, i.called()) for i, n in counts.items())
            rod = called(sequence.among(screw.task.clamps for screw in screws))
            yield say("Then tighten {part} to clamp {mate}.", part=names, mate=rod)
        if in_order and not rods:
            yield say("Start them all by hand, then tighten in the numbered order.")
        if materials := dict.fromkeys(each for entry in stack for each in entry.task.materials):
            used = self._language.listed(map(self._material, materials))
            yield say("Use {material}.", material=used)

    def _stacking(self, stack: Stack, lead: Entry) -> Iterator[str]:
        """Where a screw's washers go, and which of its nuts comes before it."""
        if lead.task.kind != "screw":
            return
        say, called = self._language.say, self._items.called
        head = [entry for entry in head_washers(lead, self._sequence) if entry in stack]
        tail = [e for e in stack if e.task.kind == "washer" and e not in head]
        nuts = [entry for entry in stack if entry.task.kind == "nut"]
        if early := [nut for nut in nuts if nut.index < lead.index]:
            yield say("Put {part} in place first.", part=called(early, brief=True))
        if head and tail:
            yield say(
                "Put {first} under the head and {last} at the other end.",
                first=called(head, brief=True),
                last=called(tail, brief=True),
            )
        elif tail:
            yield say("Put {part} at the end away from the head.", part=called(tail, brief=True))
        elif head and nuts:
            yield say("Put {part} under the head.", part=called(head, brief=True))

    def _fixture(self, *entries: Entry) -> Iterator[str]:
        """A base is put straight into its fixture, and its own sentence says so."""
        sequence = self._sequence
        if any(sequence.begins_fixture(e) and not sequence.is_base(e) for e in entries):
            yield self._language.say("Use a fixture: the workpiece will not stand by itself.")

    def _material(self, material: Material) -> str:
        name, say = one_line(material.name), self._language.say
        if material.part_number not in ("", material.name):
            name += f" ({material.part_number})"
        if material.quantity in ("", "1"):
            return name
        if self._sequence.uses[material] > 1:
            return say(
                "{name}: {amount} for the whole product", name=name, amount=material.quantity
            )
        return say("{name}: {amount}", name=name, amount=material.quantity)

    def _torque(self, entry: Entry) -> str:
        """A loose screw's torque is given where it is tightened: with its nut."""
        done = self._actions[entry]
        if done.awaits is not None and done.awaits.task.torque in ("", entry.task.torque):
            return ""
        return entry.task.torque or (done.tightens.task.torque if done.tightens else "")

    def _tightening(self, run: Run, stance: Stance) -> tuple[str, ...]:
        """For the screws or nuts that draw one part down."""
        clamped = set()
        for stack in run:
            done = self._action(stack)
            fastens = done.mate if done.sentence == actions.FASTEN else None
            clamped.add(clamped_by(done.tightens, self._sequence) if done.tightens else fastens)
        if len(clamped) > 1 or None in clamped:
            return ()
        return tightening_order([_lead(stack) for stack in run], stance)

    def _turn_time(self, entry: Entry) -> float:
        turned = self._sequence.turned_from(entry)
        return min(entry.task.turn_time, entry.step.change_time) if turned else 0.0

    def _placement(self, entry: Entry) -> Placement:
        position: Vector | None = entry.centre if self._sequence.has_namesake(entry) else None
        terms = tuple(entry.task.terms.items())
        placement = Placement(entry.step, position, "", entry.name, entry.task.kind, terms)
        item = self._items.of.get(entry)
        return replace(placement, item=item.number, name=item.name) if item else placement


def _is_short(text: str) -> bool:
    return len(text.split()) <= MOST_WORDS and len(text) <= MOST_LETTERS


def _lead(stack: Stack) -> Entry:
    """The part that the sentence is about: the screw, or else the nut."""
    return next((entry for entry in stack if entry.task.kind == "screw"), stack[-1])
