"""Name a part by its kind and size: `socket screw M5 × 20`, `plate 120 × 80 × 3`."""

from masp_cad.model.plan import Size
from masp_cad.model.problem import Kind

from ..language import Language, marked

NOUNS: dict[Kind, str] = {
    "screw": marked("screw"),
    "nut": marked("nut"),
    "washer": marked("washer"),
    "stud": marked("stud"),
    "rivet": marked("rivet"),
    "threaded": marked("threaded part"),
    "pin": marked("pin"),
    "key": marked("key"),
    "shaft": marked("shaft"),
    "bearing": marked("bearing"),
    "gear": marked("gear"),
    "circlip": marked("circlip"),
    "seal": marked("seal"),
    "spring": marked("spring"),
    "belt": marked("belt"),
    "unit": marked("bought unit"),
    "sub-assembly": marked("sub-assembly"),
    "insert": marked("insert"),
    "magnet": marked("magnet"),
    "tie": marked("cable tie"),
    "hose": marked("hose"),
    "cable": marked("cable"),
}
PART = marked("part")
_SCREWS = {"socket": marked("socket screw"), "hexagon": marked("hex bolt")}
# The metric threads, each with its nuts' widths across flats.
_THREADS: dict[float, tuple[float, ...]] = {
    1.6: (3.2,),
    2: (4,),
    2.5: (5,),
    3: (5.5,),
    4: (7,),
    5: (8,),
    6: (10,),
    8: (13,),
    10: (16, 17),
    12: (18, 19),
    14: (21, 22),
    16: (24,),
    20: (30,),
    24: (36,),
    30: (46,),
}


def noun(kind: Kind, size: Size | None) -> str:
    """In English, for `Language.say`."""
    if kind in NOUNS or size is None:
        return NOUNS.get(kind, PART)
    long, wide, thick = size.sides
    if _is_round(size):
        if size.bore > 0.4 * size.diameter:
            return marked("tube") if size.length > size.diameter else marked("ring")
        if size.length < 0.3 * size.diameter:
            return marked("disc")
        return marked("rod") if size.length > 3 * size.diameter and not size.bore else PART
    if thick < 0.15 * wide:
        return marked("plate")
    if long > 5 * wide:
        return marked("bar") if size.fill > 0.7 else marked("profile")
    return marked("block") if size.fill > 0.7 else PART


def shape_name(kind: Kind, size: Size, language: Language, places: int = 1) -> str:
    word = noun(kind, size)
    if kind == "screw":
        word = _SCREWS.get(size.drive, word)
    return with_size(language.say(word), kind, size, language, places)


def with_size(name: str, kind: Kind, size: Size, language: Language, places: int = 1) -> str:
    def mm(value: float) -> str:
        return language.number(value, places - (value >= 30))

    if kind in ("screw", "stud") and size.shank:
        # Only a shank of the nominal size shows its thread: 4.83 mm is a No. 10, and no M5.
        thread = next((d for d in _THREADS if abs(size.shank - d) < 0.015 * d), 0)
        measures = [f"M{mm(thread)}" if thread else f"Ø{mm(size.shank)}", mm(size.reach)]
    elif kind == "nut" and (thread := _nut_thread(size)):
        measures = [f"M{mm(thread)}", *[mm(size.length)] * (places > 1)]
    elif _is_round(size):
        bores = [mm(size.bore)] if size.bore else []
        measures = [*bores, mm(size.diameter), mm(size.length)]
        measures[0] = f"Ø{measures[0]}"
    else:
        measures = [*map(mm, size.sides)]
    return language.say("{name} {size}", name=name, size=" × ".join(measures))


def _is_round(size: Size) -> bool:
    """A square plate with a hole in its middle has an outline too, as wide as its diagonal."""
    return size.diameter > 0 and any(abs(side / size.diameter - 1) < 0.03 for side in size.sides)


def _nut_thread(size: Size) -> float:
    """A bore is drawn at anything from the thread's core to its full diameter."""
    for thread, widths in _THREADS.items():
        fits = any(abs(size.across_flats - width) < 0.04 for width in widths)
        if fits and 0.75 * thread < size.bore < 1.05 * thread:
            return thread
    return 0
