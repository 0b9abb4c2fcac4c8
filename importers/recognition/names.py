"""What a part's name says of its kind. A name is a hint: `kinds` holds it against the shape."""

import re

from masp_cad.model.problem import Kind

# Words match whole; those that begin with "-" also end a compound, as in "Zylinderschraube".
_WORDS: dict[Kind, str] = {
    "tie": "(?:zip|cable|wire) ?tie|tie ?wrap|ty ?rap|-kabelbinder|serre c[aâ]ble|colson|rilsan"
    "|fascetta|abrazadera de nylon|стяжка",
    "insert": "insert|heat ?set|heli ?coil|-gewindeeinsatz|-gewindebuchse|einpressmutter"
    "|einschmelzmutter|inserto|втулка резьбовая|резьбовая втулка",
    "circlip": "circlip|retaining ring|snap ring|[ec] ?clip|-sicherungsring|-sprengring"
    "|-seegerring|anneau elastique|стопорное кольцо|кольцо стопорное",
    "seal": "o ?ring|seal|gasket|grommet|-dichtung|-dichtring|-simmerring|joint torique|junta"
    "|уплотнение|прокладка|манжета",
    "washer": "washer|shim|-scheibe|-federring|rondelle|arandela|volandera|golilla|rondella"
    "|arruela|шайба",
    "nut": "-nut|nyloc|-mutter|nutenstein|[eé]crou|tuerca|femella|dado|porca|гайка",
    "rivet": "rivet|-niete?|remache|rebite|заклепка",
    "stud": "stud|threaded rod|all ?thread|gewindestange|stiftschraube|stehbolzen|goujon"
    "|tige filet[eé]e|esp[aá]rrago|шпилька",
    "screw": "-screw|-bolt|shcs|bhcs|fhcs|-schraube|gewindestift|vis|boulon|tornillo|perno|cargol"
    "|vite|parafuso|винт|болт|саморез",
    "pin": "pin|dowel|-stift|goupille|pasador|штифт",
    "key": "key|passfeder|clavette|chaveta|шпонка",
    "bearing": "-bearing|-kugellager|-rollenlager|-nadellager|lager|roulement|rodamiento|подшипник",
    "gear": "gear|pinion|sprocket|-zahnrad|stirnrad|ritzel|kettenrad|pignon|engranaje|шестерня",
    "shaft": "-shaft|axle|rod|spindle|-welle|achse|arbre|eje|вал|ось",
    "spring": "spring|-feder|ressort|muelle|resorte|пружина",
    "magnet": "-magnet|magnete|aimant|im[aá]n|[ií]m[aã]|магнит",
    "belt": "belt|chain|rubber ?band|-riemen|-kette|gummiband|courroie|correa|cinghia|ремень",
    "hose": "hose|tubing|-schlauch|tuyau|durite|manguera|mangueira|шланг",
    "cable": "c[aâ]ble|wire|wiring|harness|-kabel|litze|cavo|cabo|кабель|провод",
}
_UNSPACED: dict[Kind, str] = {
    "tie": "扎带|結束バンド",
    "insert": "热熔螺母|嵌件|インサート",
    "magnet": "磁铁|磁石|マグネット",
    "hose": "软管|ホース",
    "cable": "电缆|线束|ケーブル",
    "circlip": "挡圈|卡簧|止め輪",
    "seal": "密封圈|o型圈|oリング",
    "washer": "垫圈|垫片|平垫|弹垫|ワッシャ|座金",
    "nut": "螺母|螺帽|ナット",
    "rivet": "铆钉|リベット",
    "screw": "螺钉|螺栓|螺丝|ねじ|ネジ|ボルト",
    "bearing": "轴承|ベアリング|軸受",
    "gear": "齿轮|歯車|ギア",
    "spring": "弹簧|ばね",
    "belt": "皮带|同步带|ベルト",
}
_STANDARDS: dict[Kind, str] = {
    "screw": "84|85|603|912|913|914|916|931|933|963|965|6912|6921|7981|7982|7984|7985|7991|1207"
    "|4014|4017|4026|4029|4762|7045|7046|7380|10642|14579|14580|14581|14583",
    "nut": "315|439|557|562|934|982|985|1587|6923|4032|4033|4035|7040|10511",
    "washer": "125|127|433|6798|9021|7089|7090|7092|7093",
    "circlip": "471|472|6799",
    "pin": "1481|6325|2338|8734|8752",
    "key": "6885",
    "bearing": "625|628|720",
    "seal": "3601|3760|3771",
}
# "Bearing housing" and "screw cover" name something else.
_OTHER_THINGS = re.compile(
    r"\b(holder|mount|bracket|housing|block|plate|cover|support|carrier|clamp|guide|spacer|seat"
    r"|retainer|tensioner|pulley|idler|adapter|case|box|frame|hub|tray|duct|guard|lid"
    r"|base|coupler|coupling|gland|connector|fitting|barb|array|motor)s?\b"
)


_DRIVE_SCREWS = re.compile(r"\b(lead|ball|feed|auger) ?screw")


_BASES = re.compile(
    r"(?<![a-z])(base|baseplate|chassis|frame|grundplatte|rahmen|socle|основание)(?![a-zа-я])|底座"
)


def is_named_base(name: str) -> bool:
    return _BASES.search(name.casefold()) is not None


_COVERS = re.compile(r"\b(cover|lid|door|cap|hood|guard|panel|couvercle|tapa|крышка)\b|deckel|盖")


def is_named_cover(name: str) -> bool:
    return _COVERS.search(spaced(name)) is not None


def _pattern(kind: Kind) -> re.Pattern[str]:
    words = "|".join(w[1:] if w[0] == "-" else rf"\b{w}" for w in _WORDS[kind].split("|"))
    choices = [rf"(?:{words})[sn]?\b", _UNSPACED.get(kind)]
    if kind in _STANDARDS:
        choices.append(rf"\b(?:din|iso)(?: en)?(?: iso)? (?:{_STANDARDS[kind]})\b")
    return re.compile("|".join(filter(None, choices)))


_PATTERNS = {kind: _pattern(kind) for kind in _WORDS}


def kinds_named(text: str) -> list[Kind]:
    """The kinds that a name mentions, the most specific first."""
    words = _DRIVE_SCREWS.sub("spindle", spaced(_ACCESSORY.sub("", text)))
    last_other = max((other.start() for other in _OTHER_THINGS.finditer(words)), default=-1)
    return [
        kind
        for kind, pattern in _PATTERNS.items()
        if any(at.end() > last_other for at in pattern.finditer(words))
    ]


def spaced(text: str) -> str:
    """In lower case, with one space between words, and between letters and digits."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=\D)|(?<=\D)(?=\d)", " ", text)
    return " ".join(re.sub(r"[\W_]+", " ", parted).casefold().split())


# "Motor with shaft" is no shaft.
_ACCESSORY = re.compile(r"[ _](?:with|mit|avec|for|für|pour|para)[ _][^;]*", re.IGNORECASE)
_WELDED = re.compile(
    r"\bweld(?:ment|ed)\b|schwei(?:ss|ß)(?:bau|teil|konstr|gruppe)|geschwei|soud[eé]|soldad[oa]"
    r"|saldat[oa]|сварн|焊接|溶接"
)
_NEVER_WELDED = re.compile(
    r"\b(?:extrusion|[tv] slot|printed|rail|door|lid|drawer|knife|blade)s?\b|aluprofil|nutprofil"
)


def is_named_weldment(name: str) -> bool:
    return _WELDED.search(spaced(name)) is not None


def is_named_unwelded(name: str) -> bool:
    return _NEVER_WELDED.search(spaced(name)) is not None
