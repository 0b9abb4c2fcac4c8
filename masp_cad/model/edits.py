"""What an engineer changed in line.xlsx. The plan keeps it for the next run."""

from dataclasses import dataclass

SHEET, BASELINE = "Sequence", "As written"


@dataclass(frozen=True)
class Edit:
    """Of one task. None means not edited."""

    task: str
    time: float | None = None
    tools: tuple[str, ...] | None = None
    notes: str | None = None
    station: str | None = None
    after: str | None = None  # the tasks that it was moved between
    before: str | None = None

    @property
    def subjects(self) -> tuple[str, ...]:
        """As the workbook's Edited column lists them."""
        said = {
            "time": self.time,
            "tools": self.tools,
            "notes": self.notes,
            "station": self.station,
        }
        said["order"] = self.after or self.before
        return tuple(subject for subject, value in said.items() if value is not None)
