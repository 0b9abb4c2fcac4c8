"""Choose the column for each of a BOM's fields."""

import re
from collections.abc import Callable, Sequence

from masp_cad.model.errors import InputError
from masp_cad.model.findings import Finding

from . import values, words
from .cells import read_quantity
from .meanings import IDENTIFYING, LEVEL_COLUMN, PLAIN_QUANTITY, meanings_of
from .names import one_line
from .words import HEADERS, word_key

_SET_QUANTITY = 'set quantity = "HEADER" under [bom.columns] in line.toml'
_SET_OTHER = "`part_number` under [bom.columns] in line.toml names another."
_REFERENCE = {"reference", "ref", "referencia", "componentreference"}
_VAGUE = {"reference", "ref", "code"}
_MATERIAL_TEXT = {"materialdescription", "materialkurztext"}


class Columns:
    """Gives each field its column, by the header's words and then by the cells below."""

    def __init__(self, headers: list[str], below: list[list[str]], file: str, place: str) -> None:
        self.headers, self.file, self.place = headers, file, place
        self.below = [row for row in below if row != headers]
        self.meanings = [meanings_of(header) for header in self.headers]
        self.taken: dict[str, int] = {}
        self.findings: list[Finding] = []

    def assign(self, given: dict[str, str]) -> dict[str, int]:
        self.taken = {field: self._find(field, name) for field, name in given.items() if name}
        if "quantity" not in given:
            self._quantity()
        self._material_as_number()
        if "part_number" not in given:
            self._set_owner_aside(given)
            self._part_number()
        for field in HEADERS:
            if field not in given and field not in ("quantity", "part_number"):
                found = self._free(field)
                if field == "item":
                    found = [index for index in found if self._holds_items(index)]
                elif field in ("unit", "mass_unit"):
                    found = [index for index in found if not self._numeric(index)]
                if found:
                    self.taken[field] = max(found, key=lambda index: bool(self._cells(index)))
        for index in sorted(self._free("either"), key=self._counts_rows):
            self._number_or_name(index, given)
        if "part_number" not in given:
            self._makers_number()
        if "quantity" not in self.taken and "quantity" not in given:
            self._refuse_unknown_numbers()
        if not self.taken.keys() & IDENTIFYING:
            cause = f"none of {quoted(self.headers)} is known as a part number or name"
            raise self._error(f'{cause}; set name = "HEADER" under [bom.columns] in line.toml')
        return dict(sorted(self.taken.items(), key=lambda entry: entry[1]))

    def _note(self, message: str) -> None:
        self.findings.append(Finding("bom-column", (), f"{message} {_SET_OTHER}", "note"))

    def _error(self, cause: str) -> InputError:
        return InputError(cause, self.file, self.place)

    def _find(self, field: str, header: str) -> int:
        for key in (one_line, word_key):
            found = [i for i, cell in enumerate(self.headers) if key(cell) == key(header) != ""]
            if len(found) == 1:
                return found[0]
            if found:
                letters = " or ".join(map(_letter, found))
                raise self._error(
                    f"several columns are headed {header!r}; give {field} as {letters}"
                )
        for index in range(len(self.headers)):
            if _letter(index) == header:
                return index
        raise self._error(f"no column {header!r} for {field}; the row has {quoted(self.headers)}")

    def _cells(self, index: int) -> list[str]:
        return [cell for row in self.below if (cell := row[index].strip())]

    def _share(self, index: int, test: Callable[[str], object]) -> float:
        cells = self._cells(index)
        return sum(bool(test(cell)) for cell in cells) / max(len(cells), 1)

    def _numeric(self, index: int) -> bool:
        return self._share(index, lambda cell: read_quantity(cell, None)[0] is not None) >= 0.5

    def _column(self, index: int) -> list[str]:
        return [row[index].strip() for row in self.below]

    def _holds_items(self, index: int) -> bool:
        if not values.may_be_positions(self._cells(index)):
            return False
        if "either" not in self.meanings[index] or "part_number" in self.taken:
            return True
        return not values.are_long_numbers(self._cells(index))

    def _is_position(self, index: int) -> bool:
        cells = self._cells(index)
        plain = values.may_be_positions(cells) and not values.are_long_numbers(cells)
        return plain and "item" in self.meanings[index]

    def _counts_rows(self, index: int) -> bool:
        return values.count_rows(self._cells(index))

    def _material_as_number(self) -> None:
        """SAP calls a part a material."""
        described = not _MATERIAL_TEXT.isdisjoint(map(word_key, self.headers))
        for index in self._free("material"):
            cells = self._cells(index)
            long = cells and all(re.fullmatch(r"\d{6,}", cell) for cell in cells)
            if long or (
                described
                and values.are_codes(cells)
                and (self._child() or not self._free("part_number"))
            ):
                self.meanings[index] = {"either": (0, -1)}

    def _child(self) -> list[int]:
        """The columns that name a component, as opposed to its assembly."""
        found = (*self._free("part_number"), *self._free("either"))
        return [
            i for i in found if words.CHILD.search(word_key(self.headers[i])) and self._cells(i)
        ]

    def _set_owner_aside(self, given: dict[str, str]) -> None:
        """ERP lists repeat the assembly's number and name before each of its components."""
        if not (children := self._child()):
            return
        child = children[0]
        described = sum(bool(words.CHILD.search(word_key(header))) for header in self.headers) > 1
        for owner in (*self._free("part_number"), *self._free("either")):
            if owner in children or self._is_position(owner) or (owner > child and not described):
                continue
            if not values.owns(self._column(owner), self._column(child), described):
                continue
            for index in range(owner, child, 1 if owner < child else -1):
                follows = values.follows(self._column(index), self._column(owner))
                if follows and self.meanings[index].keys() & IDENTIFYING:
                    self.meanings[index] = {}
            if "parent" not in given and not self._free("parent"):
                self.meanings[owner] = {"parent": (0, 0)}
            own, its = (one_line(self.headers[index]) for index in (child, owner))
            self._note(
                f"The BOM's column {own!r} was read as the part, and {its!r} as its assembly."
            )
            return

    def _part_number(self) -> None:
        """Among the columns headed like one, the surest that holds numbers of the parts."""
        rivals = [self._cells(i) for i in self._free("either") if not self._is_serial(i)]
        fullest = max((len(cells) for cells in rivals if values.are_codes(cells)), default=0)
        found = []
        for index in self._free("part_number"):
            key, cells = word_key(self.headers[index]), self._cells(index)
            if key in _VAGUE and len(cells) < fullest:
                continue
            if key in _VAGUE and len(cells) > 2 and len(set(cells)) == 1:
                continue  # the BOM's own code
            if key in _REFERENCE and values.are_designators(
                cells, self._counts(index), fullest > 0
            ):
                continue
            found.append(index)
        # An IPN column says that the ids are no part numbers, even where it is empty.
        own = [index for index in found if not self._is_key(index)]
        if any(self._cells(i) or word_key(self.headers[i]).endswith("ipn") for i in own):
            found = own
        if found:
            self.taken["part_number"] = max(found, key=lambda index: bool(self._cells(index)))

    def _counts(self, index: int) -> list[float | None]:
        """The quantity beside each filled cell of a column."""
        column = self.taken.get("quantity")
        rows = (row for row in self.below if row[index].strip())
        return [None if column is None else read_quantity(row[column], None)[0] for row in rows]

    def _is_key(self, index: int) -> bool:
        """Whether a column holds a database's own row ids."""
        cells = self._cells(index)
        small = bool(cells) and all(re.fullmatch(r"[1-9]\d{0,3}", cell) for cell in cells)
        return small and word_key(self.headers[index]).endswith("id")

    def _is_serial(self, index: int) -> bool:
        return self._is_key(index) or self._is_position(index) or self._counts_rows(index)

    def _makers_number(self) -> None:
        own = self.taken.get("part_number")
        found = sorted(self._free("makers"), key=lambda index: not self._cells(index))
        if found and (own is None or (self._cells(found[0]) and not self._cells(own))):
            self.taken["part_number"] = found[0]
            if self._cells(found[0]):
                header = one_line(self.headers[found[0]])
                self._note(f"The BOM has no part numbers of its own, so {header!r} was taken.")
        elif own is not None and self._is_key(own):
            header = one_line(self.headers[own])
            self._note(
                f"The BOM's {header!r} was read as the part number, but may be a database id."
            )

    def _free(self, field: str) -> list[int]:
        found = [i for i, meanings in enumerate(self.meanings) if field in meanings]
        found = [index for index in found if index not in self.taken.values()]
        return sorted(found, key=lambda index: self.meanings[index][field])

    def _quantity(self) -> None:
        named = self._free("quantity")
        numeric = [index for index in named if self._numeric(index)]
        if numeric:
            rank = self.meanings[numeric[0]]["quantity"]
            found = [index for index in numeric if self.meanings[index]["quantity"] == rank]
        else:
            worded = [
                index
                for index, header in enumerate(self.headers)
                if PLAIN_QUANTITY.search(header) and not self.meanings[index]
            ]
            found = named[:1]
            for choice in (worded, self._free("total"), self._free("unit")):
                found = found or [index for index in choice if self._numeric(index)]
        if len(found) > 1:
            raise self._which_quantity(found)
        if found:
            self.taken["quantity"] = found[0]

    def _refuse_unknown_numbers(self) -> None:
        found = [
            index
            for index, header in enumerate(self.headers)
            if index not in self.taken.values()
            and not words.MEASURES.search(header)
            and not LEVEL_COLUMN.fullmatch(word_key(header))
            and self._numeric(index)
        ]
        if found:
            raise self._which_quantity(found)

    def _which_quantity(self, found: list[int]) -> InputError:
        options = ", ".join(f"{one_line(self.headers[i])!r} ({_letter(i)})" for i in found[:30])
        cause = f"cannot tell which column holds the quantity: {options}"
        return self._error(f"{cause}; {_SET_QUANTITY}")

    def _number_or_name(self, index: int, given: dict[str, str]) -> None:
        coded = values.are_codes(self._cells(index))
        if self._counts_rows(index) and self.taken.keys() & IDENTIFYING:
            if "item" not in given:
                self.taken.setdefault("item", index)
            return
        named = "name" in self.taken or len(self._free("either")) > 1
        number_first = coded and (named or "description" in self.taken)
        for field in ("part_number", "name") if number_first else ("name", "part_number"):
            if field not in self.taken and field not in given:
                self.taken[field] = index
                return


def _letter(index: int) -> str:
    return (_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def quoted(cells: Sequence[str]) -> str:
    return ", ".join([repr(one_line(cell)[:40]) for cell in cells if cell][:30])
