"""Name a part by its kind and size: `socket screw M5 × 20`, `plate 120 × 80 × 3`."""

from masp_cad.model.hardware import Thread, nut_thread, screw_thread, stock_length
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
        text = _screw_size(size, language, places)
    elif kind == "nut" and (thread := nut_thread(size.bore, size.across_flats)):
        text = " × ".join([_thread_name(thread, language), *[mm(size.length)] * (places > 1)])
    elif _is_round(size):
        bores = [size.bore] if size.bore else []
        text = "Ø" + " × ".join(map(mm, (*bores, size.diameter, size.length)))
        text = language.say("{size} mm as measured", size=text) if kind == "nut" else text
    else:
        text = " × ".join(map(mm, size.sides))
    name = name.removesuffix(f" {text.split()[0]}") if kind in ("screw", "nut") else name
    return language.say("{name} {size}", name=name, size=text)


def _screw_size(size: Size, language: Language, places: int) -> str:
    """`M5 × 16` or `#8 × 1/2 in`. Figures that no catalogue has are said to be measured."""
    # A socket as wide as the shank shows that the shank is only the core of a larger thread.
    is_core = size.drive == "socket" and size.across_flats >= size.shank
    thread = None if is_core else screw_thread(size.shank)
    length = stock_length(size.reach, thread) if thread else ""
    if thread is None or (thread.inch and not length):
        first = f"Ø{language.number(size.shank, places)}"
    elif thread.inch:
        return language.say("{size} in", size=f"{thread.name} × {length}")
    else:
        first = _thread_name(thread, language)
    if length:
        return f"{first} × {language.number(float(length))}"
    figures = f"{first} × {language.number(size.reach, places)}"
    return language.say("{size} mm as measured", size=figures)


def _thread_name(thread: Thread, language: Language) -> str:
    if not thread.inch:
        return f"M{language.number(thread.diameter)}"
    return thread.name if thread.name[0] == "#" else language.say("{size} in", size=thread.name)


def _is_round(size: Size) -> bool:
    """A square plate with a hole in its middle has an outline too, as wide as its diagonal."""
    return size.diameter > 0 and any(abs(side / size.diameter - 1) < 0.03 for side in size.sides)
