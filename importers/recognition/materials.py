"""Materials by their names in several languages: how dense each is, and whether it is welded."""

import re
from functools import lru_cache
from typing import NamedTuple


class Material(NamedTuple):
    name: str
    density: float  # g/cm³
    weldable: bool = False


STEEL = Material("steel", 7.85, weldable=True)
RUBBER = Material("rubber", 1.2)

# The first that matches counts. Words match whole; "*" stands for the rest of a compound.
_WORDS = {
    Material("foam", 0.1): "foam|*schaum*|mousse|espuma|eps|пенопласт",
    Material("cast iron", 7.2): "cast iron|gusseisen|grauguss|gj[ls]|fonte|ghisa|чугун|铸铁",
    Material("aluminium", 2.7, weldable=True): "alu|alumin*|al|almg*|alsi*|alcu*|en aw|6061|6063"
    "|6082|7075|5052|5083|алюмин*|铝|アルミ",
    Material("brass", 8.5): "brass|messing|cuzn*|laiton|lat[oó]n|ottone|латунь|黄铜|真鍮",
    Material("bronze", 8.8): "*bronze|bronce|bronzo|cusn*|бронза|青铜",
    Material("copper", 8.95): "copper|kupfer|cuivre|cobre|rame|медь|铜|銅",
    Material("titanium", 4.5, weldable=True): "titan*|титан|钛",
    STEEL: r"steel|stainless|*stahl*|acier|acero|acciaio|aço|inox*|iron|aisi|s ?[23][2357]5\w*"
    r"|st ?[35][27]|c ?45|1 [04]\d{3}|(?:ss|sus)? ?3(?:04|16)l?|a[24]|v[24]a|q235"
    "|сталь|钢|鋼|ステンレス",
    Material("zinc", 6.7): "zinc|zink|zamak|цинк|锌",
    Material("neodymium", 7.5): "neodym*|ndfeb",
    Material("laminate", 1.85): "fr ?4|gfk|gfrp|glass fib*|fib(?:er|re) ?glass",
    Material("carbon fibre", 1.55): "carbon fib*|cfk|cfrp",
    Material("PTFE", 2.2): "ptfe|teflon",
    Material("POM", 1.4): "pom|acetal|delrin|pvc|pet|peek",
    Material("polyolefin", 0.93): "pp|(?:hd|ld|uhmw)?pe|polyprop*|polyeth*",
    Material("ABS", 1.05): "abs|asa|ps|hips|polystyr*",
    RUBBER: "rubber|*gummi|nbr|epdm|tp[ue]|sili[ck]on*|caoutchouc|goma|резина|橡胶|ゴム",
    Material("plastic", 1.2): r"pla|petg|pc|pmma|pa ?\d*|nylon|poly*|acryl*|plexi*|resin|plasti*"
    "|plástico|kunststoff|пласт*|塑料|樹脂",
    Material("glass", 2.5): "glass?|verre|vidrio|vetro|стекло|玻璃",
    Material(
        "wood", 0.65
    ): "*wood|timber|mdf|oak|pine|birch|*holz|bois|madera|legno|дерево|фанера|木",
}


def _pattern(word: str) -> str:
    unspaced = word[0] >= "\u3000"
    body = re.sub(r"(?<!\\[dw])\*", r"\\w*", word)
    return body if unspaced else rf"\b{body}\b"


_PATTERNS = {
    material: re.compile("|".join(map(_pattern, re.split(r"\|(?![^(]*\))", words))))
    for material, words in _WORDS.items()
}
_UNWELDABLE_NAMES = ("wood", "glass", "foam", "plastic", "ABS", "rubber", "laminate")


@lru_cache(maxsize=4096)
def material_named(text: str) -> Material | None:
    words = " ".join(re.sub(r"[\W_]+", " ", text).casefold().split())
    return next((each for each, pattern in _PATTERNS.items() if pattern.search(words)), None)


def names_a_non_metal(part_name: str) -> bool:
    """As "Wood" or "acrylic window" does."""
    material = material_named(part_name)
    return material is not None and material.name in _UNWELDABLE_NAMES
