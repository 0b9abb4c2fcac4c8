"""Give each CAD part and sub-assembly its BOM row."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from masp_cad.model.assembly import Assembly, Group, Part
from masp_cad.model.bom import Bom, BomLine, Matching

from .copies import original_names
from .evidence import Evidence
from .lookup import Clue, Label, Lookup
from .names import damaged_from, is_scientific, is_short_number, loose_key
from .report import Outcome, compare
from .totals import settle_totals
from .tree import Tree


def match_bom(
    bom: Bom,
    assembly: Assembly,
    aliases: dict[str, str] | None = None,
    paired: dict[str, list[int]] | None = None,
    doubtful: Collection[str] = (),
) -> Matching:
    """Line up a BOM with the CAD, and report where the two differ.

    `aliases` maps a BOM part number, name or "row N" to a CAD name or id, and overrules the rest.
    `paired` does the same, with the rows for each id.
    `doubtful` has the ids of what may be no part. That is left out, unless a row still lacks it.
    The findings are those of the comparison; `bom.findings` are not repeated.
    """
    return _Matcher(Tree(bom), assembly, aliases or {}, paired or {}).run(set(doubtful))


MOST_COMPARED = 200  # rows of one number or name, among which sizes and quantities decide


@dataclass
class _Pool:
    """The rows that a part could be. Where they list one thing, they are filled in order."""

    rows: list[int]
    one_item: bool
    strayed: bool = False  # all lie in sub-assemblies that do not hold the part
    cursor: int = 0


@dataclass
class _Matcher:
    tree: Tree
    assembly: Assembly
    aliases: dict[str, str]
    paired: dict[str, list[int]]
    outcome: Outcome = field(default_factory=Outcome)

    def __post_init__(self) -> None:
        assembly, tree = self.assembly, self.tree
        self.groups = {group.id: group for group in assembly.groups}
        nodes: list[Part | Group] = [*assembly.groups, *assembly.parts]
        labels = [_label(node) for node in nodes]
        labels += [body for part in assembly.parts for body in self._bodies(part)]
        self.lookup = Lookup(tree, labels, self.aliases, self.paired, original_names(assembly))
        self.evidence = Evidence(tree, self.lookup, labels)
        clues = Counter(clue for label in labels if (clue := self.lookup.best(label)))
        self.modelled = {row for clue in clues for row in self.lookup.rows[clue]}
        self.roots = self._roots()
        counted = Counter[tuple[int, ...]]()
        for clue, count in clues.items():
            counted[tuple(self.lookup.rows[clue])] += count
        self.totals, self.notes = settle_totals(tree, self.roots, list(counted.items()))
        self.product_of = {node.id: node.product for node in nodes}
        self.products: dict[Clue | None, Counter[str]] = defaultdict(Counter)
        for node, label in zip(nodes, labels, strict=False):
            self.products[self.lookup.best(label)][node.product] += 1
        marked = {row for row, line in tree.lines.items() if line.structure == "reference"}
        self.references = marked | tree.below(marked)
        self.pools: dict[tuple[Clue, bool], dict[int | None, list[int]]] = {}
        self.chosen: dict[tuple[Clue, bool, int | None], dict[str | None, _Pool]] = {}
        self.narrowed: dict[tuple[int, str, str], tuple[_Pool, bool]] = {}
        self.row_of: dict[str, int] = {}
        self.lines: dict[str, BomLine] = {}
        self.aliased: list[str] = []
        self.units: dict[str, None] = {}
        self.inside: dict[str, list[Part]] = defaultdict(list)
        for part in assembly.parts:
            for group in part.groups:
                self.inside[group].append(part)
        self.instances = Counter(node.product for node in nodes)

    def run(self, doubtful: set[str]) -> Matching:
        paths = {group: self._path(group) for group in self.groups}
        for group in sorted(self.groups, key=lambda group: len(paths[group])):
            self._match_group(self.groups[group], paths[group])
        left_out, split = [], []
        for part in sorted(self.assembly.parts, key=lambda part: part.id in doubtful):
            is_reference = any(self.row_of.get(group) in self.references for group in part.groups)
            if is_reference or (part.id in doubtful and not self._is_wanted(part, doubtful)):
                left_out.append(part.id)
            elif not self.units.keys().isdisjoint(part.groups):
                continue
            elif self._match_part(part):
                split.append(part.id)
            elif self.row_of.get(part.id) in self.references:
                left_out.append(part.id)
        ignored = self.roots | self.references
        without_geometry, findings = compare(self.tree, self.totals, self.outcome, ignored)
        return Matching(
            lines=self.lines,
            units=tuple(self.units),
            left_out=tuple(left_out),
            without_geometry=tuple(without_geometry),
            findings=(*self.notes, *findings),
            split=tuple(split),
            aliased=tuple(self.aliased),
        )

    def _is_wanted(self, part: Part, doubtful: set[str]) -> bool:
        """Whether a row has room for it, or buys a sub-assembly that has only doubtful parts."""
        if unit := next((group for group in part.groups if group in self.units), None):
            return part.hidden != "body" and all(p.id in doubtful for p in self.inside[unit])
        clue = self.lookup.best(label := _label(part))
        if clue is None or part.hidden == "body":
            return False
        rows = self._pool(clue, label, part.groups, is_group=False).rows
        return any(self.tree.is_leaf(row) and not self._is_full(row) for row in rows)

    def _bodies(self, part: Part) -> list[Label]:
        if len(part.bodies) < 2:
            return []
        names = [self.assembly.bodies[body].name for body in part.bodies]
        return [Label(f"{part.id}\0{index}", name) for index, name in enumerate(names)]

    def _path(self, group: str) -> tuple[str, ...]:
        path: list[str] = []
        while (parent := self.groups[group].parent) in self.groups and parent not in path:
            path.append(group := parent)
        return tuple(reversed(path))

    def _roots(self) -> set[int]:
        """The rows that stand for the whole product."""
        tree, assembly = self.tree, self.assembly
        tops = [row for row, line in tree.lines.items() if line.parent not in tree.lines]
        names = {loose_key(assembly.name), loose_key(assembly.product_id)} - {""}
        roots = set()
        for row in tops:
            line = tree.lines[row]
            named = not names.isdisjoint((loose_key(line.name), loose_key(line.part_number)))
            holds_all = len(tops) == 1 and row in tree.children
            if (named or holds_all) and row not in self.modelled:
                roots.add(row)
        return roots

    def _match_group(self, group: Group, path: tuple[str, ...]) -> None:
        if any(above in self.units or self.row_of.get(above) in self.references for above in path):
            return
        if self._named_after_its_part(group):
            return
        row = self._assign(_label(group), path, is_group=True)
        if row is None or row in self.references:
            return
        structure, leaf = self.tree.lines[row].structure, self.tree.is_leaf(row)
        parts = self.inside[group.id]
        if structure == "phantom" or not parts:
            return
        listed = self._listed_inside(group) if leaf else []
        is_product = len(parts) == len(self.assembly.parts) and self.instances[group.product] == 1
        if is_product and len(self.tree.lines) > 1:
            return
        if structure == "purchased" or (leaf and not listed):
            self.units[group.id] = None
            self.outcome.whole.add(row)
            self.outcome.covered.update(listed)

    def _named_after_its_part(self, group: Group) -> bool:
        """Whether the only row with a group's name is that of a part inside it."""
        clue = self.lookup.best(_label(group))
        if clue is None or clue[0] == "alias" or len(rows := self.lookup.rows[clue]) > 1:
            return False
        return self.tree.is_leaf(rows[0]) and rows[0] in self._listed_inside(group)

    def _listed_inside(self, group: Group) -> list[int]:
        """The rows of a group's own parts, where a flat BOM lists them beside the group."""
        parts = self.inside[group.id]
        counts = Counter(part.product for part in parts)
        clues = {part.product: self.lookup.best(_label(part)) for part in parts}
        listed = {product: clue for product, clue in clues.items() if clue}
        own = [
            clue
            for product, clue in listed.items()
            if self.instances[product] <= counts[product] * self.instances[group.product]
        ]
        if 2 * len(listed) <= len(clues):
            return []
        return [self.lookup.rows[clue][0] for clue in own]

    def _match_part(self, part: Part) -> bool:
        """Whether the BOM lists the part's bodies in its place."""
        label, bodies = _label(part), self._bodies(part)
        split = self.lookup.best(label) is None and any(map(self.lookup.best, bodies))
        for piece in bodies if split else [label]:
            shown = piece._replace(id=part.id, name=piece.name or part.name)
            row = self._assign(piece, part.groups, is_group=False, shown=shown)
            if row is not None:
                self.outcome.whole.add(row)
        return split

    def _assign(
        self, label: Label, path: tuple[str, ...], is_group: bool, shown: Label | None = None
    ) -> int | None:
        shown = shown or label
        clue = self.lookup.best(label)
        pool = self._pool(clue, label, path, is_group) if clue else None
        if clue is None or pool is None or not pool.rows:
            if not is_group:
                self.outcome.unlisted.append(shown)
            return None
        by_quantity = False
        if not pool.one_item:
            pool, by_quantity = self._narrow(pool, clue, label)
        if not pool.one_item:
            self.outcome.ambiguous.setdefault(id(pool), (pool.rows, []))[1].append(shown)
            return None
        while pool.cursor + 1 < len(pool.rows) and self._is_full(pool.rows[pool.cursor]):
            pool.cursor += 1
        row = pool.rows[pool.cursor]
        verdict = self.evidence.weigh(label, clue, row)
        if verdict.doubt:
            self.outcome.disputed.setdefault((row, verdict), []).append(shown)
        if not verdict.taken:
            self.outcome.unlisted += [] if is_group or verdict.doubt else [shown]
            return None
        if clue[0] == "word":
            self.outcome.by_word[row].append(shown)
        if by_quantity:
            self.outcome.by_quantity[row].append(shown)
        if clue[0] not in ("alias", "number", "word") and self._is_elsewhere(pool, path):
            self.outcome.elsewhere[row].append(shown)
        self.outcome.matched[row].append(shown)
        if shown.id == label.id:
            self.row_of[label.id] = row
            self.lines[label.id] = self._with_sound_number(row, label)
            self.aliased += [label.id] if clue[0] == "alias" else []
        return row

    def _with_sound_number(self, row: int, label: Label) -> BomLine:
        """The row, with the CAD's number in place of one that a spreadsheet damaged."""
        line, number = self.tree.lines[row], label.product_id
        is_number = number != label.name and any(map(str.isdigit, number))
        lost = is_scientific(line.part_number) and is_number and not is_short_number(number)
        if number == line.part_number or not (lost or damaged_from(number, line.part_number)):
            return line
        self.outcome.damaged[row].append(label)
        name = label.name if line.name == line.part_number else line.name
        return replace(line, part_number=number, name=name)

    def _is_elsewhere(self, pool: _Pool, path: tuple[str, ...]) -> bool:
        """Whether the CAD and the BOM each put a part in a sub-assembly, and not in the same."""
        holders = [self.row_of[group] for group in path if group in self.row_of]
        return pool.strayed and bool(holders) and not self.tree.is_leaf(holders[-1])

    def _narrow(self, pool: _Pool, clue: Clue, label: Label) -> tuple[_Pool, bool]:
        """Of rows that list different things, those of the part's size, or else of its quantity.

        The flag is set where the quantity decided.
        """
        product = self.product_of.get(label.id, "")
        key = (id(pool), product, label.name)
        if len(pool.rows) > MOST_COMPARED:
            return pool, False
        if key not in self.narrowed:
            rows = [row for row in pool.rows if not self.evidence.contradicts(label, row)]
            counts = self.products[clue]
            by_count = {self.totals[row]: row for row in rows}
            # Each product has a count that no other has, and so has each row.
            paired = len(counts) == len(rows) == len(by_count) and {*counts.values()} == {*by_count}
            if len({self.tree.items[row] for row in rows}) == 1:
                self.narrowed[key] = _Pool(rows, True, pool.strayed), False
            elif paired and product in counts:
                self.narrowed[key] = _Pool([by_count[counts[product]]], True, pool.strayed), True
            else:
                self.narrowed[key] = pool, False
        return self.narrowed[key]

    def _is_full(self, row: int) -> bool:
        total = self.totals[row]
        return len(self.outcome.matched.get(row, ())) >= (1 if total is None else total)

    def _pool(self, clue: Clue, label: Label, path: tuple[str, ...], is_group: bool) -> _Pool:
        """The clue's rows, narrowed to those in the same place in the tree."""
        if (clue, is_group) not in self.pools:
            self.pools[clue, is_group] = self._by_place(clue, is_group)
        places = self.pools[clue, is_group]
        holders = [self.row_of[group] for group in reversed(path) if group in self.row_of]
        holders = [self.tree.repeats.get(row, row) for row in holders]
        place = next((row for row in (*holders, None) if row in places), -1)
        key = (clue, is_group, place)
        if key not in self.chosen:
            rows = places.get(place) or sorted(row for rows in places.values() for row in rows)
            # Rows that share a number, such as a standard's, may still differ in name.
            by_name: dict[str | None, list[int]] = {None: rows}
            for row in rows if clue[0] == "number" and len(rows) > 1 else ():
                by_name.setdefault(loose_key(self.tree.lines[row].name), []).append(row)
            self.chosen[key] = {
                name: self._new_pool(clue, rows, place == -1) for name, rows in by_name.items()
            }
        pools = self.chosen[key]
        return pools.get(loose_key(label.name), pools[None]) if len(pools) > 1 else pools[None]

    def _new_pool(self, clue: Clue, rows: list[int], strayed: bool) -> _Pool:
        rows = [row for row in rows if row not in self.references] or rows
        rows = [row for row in rows if self.totals[row] != 0] or rows
        one_item = clue[0] == "alias" or len({self.tree.items[row] for row in rows}) == 1
        return _Pool(rows, one_item, strayed)

    def _by_place(self, clue: Clue, is_group: bool) -> dict[int | None, list[int]]:
        """Rows under the nearest assembly row that the CAD has too."""
        rows = self.lookup.rows[clue]
        # An assembly and its main part often share a name.
        rows = [row for row in rows if self.tree.is_leaf(row) != is_group] or rows
        places: dict[int | None, list[int]] = defaultdict(list)
        for row in rows:
            places[next((r for r in self.tree.above(row) if r in self.modelled), None)].append(row)
        return dict(places)


def _label(node: Part | Group) -> Label:
    return Label(node.id, node.name, node.product_id, getattr(node, "instance_name", ""))
