"""Materials by their names and grades: how dense each is, and whether it is welded."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


class Material(NamedTuple):
    name: str
    density: float  # g/cm³
    weldable: bool = False


class _Names(NamedTuple):
    """Patterns that match whole words. "*" stands for the rest of a compound."""

    words: str  # the material in plain words
    grades: str = ""  # codes that mean nothing else
    codes: str = ""  # codes that could, and so count only where nothing else is said


STEEL = Material("steel", 7.85, weldable=True)
RUBBER = Material("rubber", 1.2)
PLASTIC = Material("plastic", 1.2)

_NAMES = {
    STEEL: _Names(
        "steel|stainless|*stahl*|*staal|acier|acero|acciaio|aço|inox*|iron|stal|stål|ocel|çelik"
        "|сталь|нерж*|钢|鋼|ステンレス|铁|鉄",
        r"[sep] ?(?:235|275|355|420|460|690)(?:[a-z]\w*)?|st ?(?:12|3[357]|44|52)k?|d[cdx] ?\d\dd?"
        r"|q ?(?:195|2[1357]5|3[459][05])[a-e]?|ss ?400|s ?[1-5][05] ?c|sp[ch][cde]|s[eg]cc"
        r"|s(?:us|cm|kd|uj) ?\d+[a-z]?|(?:ss|ss?t) ?[34]\d\dl?|3(?:04|16) ?(?:l|ti)|v[24]a|ck ?\d\d"
        r"|x?\d{1,3} ?(?:cr|s?mn|ni|si)[a-z]*\d*[a-z]*\d*|17 4 ?ph|aisi|hardox|corten|ст ?\d\w*"
        r"|\d\d[хг]\w*|\d\d ?(?:hash|号)|1 dot [0-8]\d{3}",
        r"c ?[1-6][05][er]?|a ?(?:36|500|513|572)|[ado][12]|a4|1[01][0-9]\d|12l14|4[13][345]0|8620"
        r"|52100|3(?:0[1-4]|1[06]|21)|4(?:1[06]|[234]0)c?|18 8|en ?(?:3b?|8|19|24)|ss|crs|hrs",
    ),
    Material("cast iron", 7.2): _Names(
        "(?:cast|gr[ae]y|ductile|nodular|malleable) iron|iron (?:cast|gr[ae]y|ductile)|gusseisen"
        "|grauguss|sphäroguss|fonte|ghisa|hierro fundido|ferro fundido|чугун|铸铁|鋳鉄|球铁|灰铁",
        r"gj[lsm]\d*|ggg? ?\d\d|[hq]t ?\d00|[hq]t ?\d50|fcd? ?\d[05]0|[св]ч ?\d\d",
    ),
    Material("aluminium", 2.7, weldable=True): _Names(
        "alu|alumin(?:i?um*|io)|alumínio|alluminio|alu(?:blech|guss|profil)|dural*|алюмин*|铝|鋁"
        "|アルミ",
        r"al(?:mg|si|cu|zn|mn)*|en aw|en ac|adc ?1[02]|д16т?|амг\d"
        r"|(?:al?|aa|aw)? ?(?:2017|2024|3003|5005|5052|5083|5754|606[013]|6082|707[05]) ?[th]\d+"
        r"|(?:al?|aa|aw) ?(?:1050|1060|1100|2017|2024|3003|5052|5083|5754|606[013]|6082|707[05])p?"
        "|3 dot [0-4]\\d{3}",
        "al|2024|3003|5005|5052|5083|5754|6005a?|606[013]|6082|707[05]|a ?3(?:56|80)",
    ),
    Material("brass", 8.5): _Names(
        "brass|messing|laiton|lat[oó]n|latão|ottone|латунь|黄铜|黄銅|真鍮",
        r"cuzn*|cw ?[56]\d\d[ln]|c ?3604|c ?(?:260|360)00|hpb ?59|лс ?59|2 dot 0[2-5]\d\d",
        "h ?(?:59|62)|ms ?58|c ?(?:260|360)",
    ),
    Material("bronze", 8.8): _Names(
        "*bronze|bronce|bronzo|rotguss|бронза|青铜|青銅", r"cu(?:sn|al)*|c ?9[35]\d00|rg ?7"
    ),
    Material("copper", 8.95): _Names(
        "copper|kupfer|cuivre|cobre|rame|медь|铜|銅", "cu etp|c ?1[01][01]00?", "cu"
    ),
    Material("titanium", 4.5, weldable=True): _Names(
        "titan(?:ium|io|e)?|титан|钛|チタン", r"ti ?6 ?al ?4 ?v|tial6v4|ti gr(?:ade)? ?\d", "ti|tc4"
    ),
    Material("magnesium", 1.8): _Names("magn[eé]si(?:um|o)|магний|镁合金", "az ?[39]1[bd]?"),
    Material("nickel alloy", 8.4, weldable=True): _Names("inconel|hastelloy|monel"),
    Material("carbide", 14.5): _Names("tungsten carbide|hartmetall|硬质合金|超硬合金"),
    Material("zinc", 6.7): _Names("zinc|zink(?:druckguss)?|zama[ck]|цинк|锌", "znal*"),
    Material("neodymium", 7.5): _Names("neodym*|钕铁硼", "ndfeb"),
    Material("ceramic", 3.8): _Names("[ck]erami(?:c|k|ca)|alumina|керамика|陶瓷", "al2o3"),
    Material("laminate", 1.85): _Names(
        "fib(?:er|re) ?glass|glass fib(?:er|re)s?|glasfaser*|fibra de vidrio|fibre de verre"
        "|стеклопластик|стеклотекстолит|玻璃钢|玻璃鋼|玻璃纤维|玻纤板",
        "fr ?4|gfk|gf?rp|frp",
        "g ?10",
    ),
    Material("carbon fibre", 1.55): _Names(
        "carbon fib(?:er|re)s?|kohlefaser*|fibra de carbono|fibre de carbone|碳纤维", "cfk|cfrp"
    ),
    Material("PTFE", 2.2): _Names("teflon|фторопласт|聚四氟乙烯|铁氟龙", "ptfe"),
    Material("POM", 1.4): _Names(
        "acetal|delrin|poly(?:acetal|oxymethylene?)|赛钢|賽鋼|塑钢|聚甲醛|ジュラコン",
        "pom|pvc|peek|pbt|pps",
        "pet",
    ),
    Material("polyolefin", 0.93): _Names(
        "pol[yi](?:prop|eth?[yi]l)*|聚丙烯|聚乙烯", "(?:hd|ld|uhmw) ?pe|pe ?hd|uhmw", r"pp|pe\d*"
    ),
    Material("ABS", 1.05): _Names("polystyr*", "abs", "asa|ps|hips"),
    Material("acrylic", 1.19): _Names(
        "acr[yií]l*|plexi*|perspex|metacrilato|оргстекло|有机玻璃|亚克力|アクリル", "pmma"
    ),
    RUBBER: _Names(
        "rubber|*gummi|sili[ck]one|silikon|silicona|neoprene?|viton|nitrile|caoutchouc|goma|caucho"
        "|резина|橡胶|硅胶|ゴム",
        "h?nbr|epdm|fkm|tp[ue]",
    ),
    PLASTIC: _Names(
        "nylon|pol[yi](?:amid|carbonat|ester|uret|imid)*|lexan|resin|epoxy|pl[aá]sti(?:cs?|k|co|que)"
        "|kunststoff|пластик|пластмасса|полиамид|塑料|尼龙|樹脂",
        "pla|petg|pa ?(?:6|66|11|12)(?:gf?\\d*)?",
        "pc|pa|pur?|pei",
    ),
    Material("foam", 0.1): _Names(
        "(?:\\w+ )?foam|*schaum*|mousse|espuma|пенопласт|泡沫|泡棉", codes="ep[sp]"
    ),
    Material("glass", 2.5): _Names(
        "glass?|verre|vidrio|vetro|стекло|钢化玻璃|鋼化玻璃|玻璃|ガラス"
    ),
    Material("wood", 0.65): _Names(
        "(?:ply|hard|soft)?wood|timber|oak|pine|birch|beech|*holz|bois|madera|legno|дерево|фанера|木",
        "mdf|osb",
    ),
}
# These name an alloy or a blend after something that it only contains.
_COMPOUNDS = {
    "(?:alumin\\w+|silicon|nickel) ?bronze|bronce (?:de|al) aluminio|铝青铜": "bronze",
    "copper zinc|kupfer zink|铜锌": "brass",
    "alumin\\w+ oxide?|氧化铝": "alumina",
    "(?:acrylic|organic) glass": "acrylic",
}
# A finish or a filler, with the material that it is made of.
_ADDED = re.compile(
    r"(?:(?:glass|carbon) )?\w+ (?:plated|plating|coated|coating|clad|lined|filled|reinforced"
    r"|blasted|finish|free|look|effect|colou?r(?:ed)?)\b"
    r"|\b(?:with|mit|avec|con|for|für|pour|para) .*|[镀鍍渗包][铝锌铜镍铬钛胶]+"
    r"|glasfaserverstärkt\w*"
)
# What may stand beside a short code without making it something else.
_QUALIFIER = re.compile(
    r"\w?|\w*\d\w*|din|en|iso|sae|astm|jis|gb|uns|type|grade|alloy|hd|ld|gf|cf|dot|sheet|plate|bar"
    r"|rod|tube|blech|black|white|clear|natural|natur|gr[ae]y|red|blue|schwarz|weiss|transparent"
    r"|anodi[sz]ed|eloxiert|galvani[sz]ed|verzinkt|hardened|annealed|cold|hot|rolled|drawn|cast"
)
_LETTER = r"[^\W\u3000-\uffff]"  # of a script that has blanks between its words
_UNWELDABLE_NAMES = ("wood", "glass", "foam", "plastic", "acrylic", "ABS", "rubber", "laminate")


def _pattern(choices: str) -> re.Pattern[str]:
    words = re.split(r"\|(?![^(]*\))", re.sub(r"(?<!\\[dw])(?<!])\*", r"\\w*", choices))
    edged = (w if w[0] >= "\u3000" else f"(?<!{_LETTER}){w}(?!{_LETTER})" for w in words if w)
    return re.compile("|".join(edged) or "(?!)")


_PATTERNS = {material: [*map(_pattern, names)] for material, names in _NAMES.items()}


@lru_cache(maxsize=4096)
def material_named(text: str) -> Material | None:
    """The first that is named, and of two that start together, the longer.

    A plain word counts before a grade, except that "plastic" says less than any.
    """
    words = _words(text)
    found = [
        ((tier > 1, material is PLASTIC, tier, at.start(), -at.end()), material)
        for material, patterns in _PATTERNS.items()
        for tier, pattern in enumerate(patterns)
        if (at := pattern.search(words)) and (tier < 2 or _stands_alone(at))
    ]
    return min(found)[1] if found else None


def names_a_non_metal(part_name: str) -> bool:
    """As "Wood" or "acrylic window" does."""
    material = material_named(part_name)
    return material is not None and material.name in _UNWELDABLE_NAMES


def _words(text: str) -> str:
    """In lower case, without finishes. The marks of "1.4301" and "45#" become words."""
    text = unicodedata.normalize("NFKC", text[:200]).casefold()
    text = re.sub(r"(?<![\d.,])([123])[.,](?=\d{4}(?!\d))", r" \1 dot ", text)
    text = re.sub(r"(?<=\d)#", " hash ", text)
    words = " ".join(re.sub(r"[\W_]+", " ", text).split())
    for compound, plain in _COMPOUNDS.items():
        words = re.sub(compound, plain, words)
    return _ADDED.sub(" ", words).strip()


def _stands_alone(code: re.Match[str]) -> bool:
    """As the "PC" of "PC, clear" does, but not that of "1 pc" or "PC mount"."""
    before, after = code.string[: code.start()].split(), code.string[code.end() :].split()
    counted = any(word.isdecimal() for word in before)
    return not counted and all(map(_QUALIFIER.fullmatch, (*before, *after)))
