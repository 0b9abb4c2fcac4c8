"""Steps without geometry: BOM rows that the CAD lacks, and the user's operations."""

from dataclasses import dataclass

from masp_cad.model.bom import BomLine, Matching
from masp_cad.model.line import Operation
from masp_cad.model.plan import PlanPart
from masp_cad.model.problem import Material, Task
from masp_cad.model.times import Times

from ..bom import counts_pieces
from .estimates import timed_item
from .parts import display_name, new_id


@dataclass(frozen=True)
class Extra:
    """A BOM row, or the rest of one, that no CAD part stands for."""

    id: str
    row: BomLine
    count: float | None

    @property
    def name(self) -> str:
        return display_name(self.row.part_number or self.row.description, self.row)

    @property
    def pieces(self) -> int:
        """How many are handled one by one; a length or a volume is one."""
        counted = counts_pieces(self.row.unit)
        return int(self.count) if counted and self.count and self.count % 1 == 0 else 1

    @property
    def quantity(self) -> str:
        amount = self.row.quantity_text if self.count is None else f"{self.count:g}"
        unit = "" if counts_pieces(self.row.unit) else self.row.unit
        return f"{amount} {unit}".strip()

    def part(self) -> PlanPart:
        row, quantity = self.row, "" if self.quantity == "1" else self.quantity
        return PlanPart(
            self.id, self.name, row.part_number, row.row, None, row.description, quantity
        )

    def material(self) -> Material:
        row = self.row
        return Material(self.name, self.quantity, row.part_number, row.row, row.notes)

    def task(self, times: Times) -> Task:
        row = self.row
        task = Task(
            id=self.id,
            time=(row.time or 0.0) * self.pieces,
            name=self.name,
            parts=(self.id,),
            kind="item",
            tools=row.tools,
            stations=row.stations,
            part_number=row.part_number,
            estimated=row.time is None,
            notes=row.notes,
            torque=row.torque,
        )
        return timed_item(task, self.pieces, times) if task.estimated else task


def extras_of(matching: Matching, taken: set[str]) -> dict[str, Extra]:
    extras = {}
    for row, count in matching.without_geometry:
        if count != 0:
            id_ = new_id(row.name or row.part_number, taken)
            extras[id_] = Extra(id_, row, count)
    return extras


def operation_task(id_: str, operation: Operation) -> Task:
    return Task(
        id=id_,
        time=operation.time,
        name=operation.name,
        kind="operation",
        tools=operation.tools,
        stations=operation.stations,
        notes=operation.notes,
    )
