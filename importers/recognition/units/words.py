"""What a name says of whether a thing is bought, built here, or a piece of something."""

import re

from ..names import kinds_named, spaced

# A word that begins with "-" also ends a compound, as in "Schrittmotor".
_BOUGHT = (
    "-motor -motore -moteur servo stepper actuator solenoid fan blower pump -lüfter ventilateur "
    "ventilador ventola двигатель вентилятор "
    "-bearing -lager roulement rodamiento rodamento rolamento cuscinetto подшипник "
    "pillow.block rod.end ball.joint linear.guide linear.block drawer.slide -schlitten "
    "-switch endstop end.stop button relay relais -schalter -taster interrupteur interruptor "
    "выключатель -sensor capteur encoder potentiometer load.cell thermistor thermocouple датчик "
    "connector receptacle header terminal.block plug usb jack -stecker connecteur conector разъем "
    "battery cell akku batterie bater[ií]a psu power.supply netzteil transformer "
    "pcb pcba pwb circuit.board mainboard motherboard breakout -platine leiterplatte плата "
    "display lcd oled led lamp camera webcam speaker buzzer antenna "
    "cast[eo]r lenkrolle bockrolle roulette latch hinge padlock -scharnier charni[eè]re bisagra "
    "collet fitting push.fit coupler coupling gland -kupplung -verschraubung raccord racor "
    "-valve -ventil regulator gauge manometer air.cylinder gas.spring gas.strut damper "
    "hot.?end heater oven fuse socket screen e.?stop bldc toggle.clamp ball.transfer "
    "(?:ball|spring|index).plunger level+ing.foot thermostat compressor slip.ring"
)
_BOUGHT_UNSPACED = (
    "电机|舵机|风扇|轴承|开关|传感器|连接器|电池|电路板|脚轮|滑块|モータ|ベアリング|スイッチ|基板"
)
_MAKERS = (
    "skf fag inafag nsk igus hiwin thk misumi festo smc omron molex jst wago maxon faulhaber "
    "pololu dynamixel robotis feetech mean.?well noctua sunon arduino raspberry adafruit sparkfun "
    "southco ganter norelem blickle"
)
# Designations, as they read once letters and digits are spaced apart.
_CATALOGUE = (
    r"\d{3,5} (?:zz|z|2 z|rs|2 rs)|lm[fkhe]? \d+ l?uu|(?:kfl|kp|ucf|ucp|ucfl|scs|sbr) \d+"
    r"|(?:mgn|mgw|hgh|hgw|egh|nema) \d+|(?:17|23) hs|(?:sg|mg|ds|sts|xl|xc|xm|mx|ax) \d{2,4}"
    r"|(?:xt|rj|db|tmc|drv) \d+|28 byj|pc 4 m|ecas|bnc"
    r"|d 2 [fh]|kw 1\d|gt 2 \d\d|esp \d+|18650|21700|\d{4,5} [aknt] \d{1,4}"
)
_BUILT = (
    "holder mount bracket housing plate cover support carrier clamp guide spacer seat retainer "
    "tensioner adapter case box frame tray duct guard lid base arm side end "
    "-halter -halterung soporte supporto кронштейн "
    "group drive stack kit set hardware fastener printed part"
)
# Suppliers call their own models so too.
_ASSEMBLY = "assembly assy asm assem module -gruppe ensemble conjunto сборка"
_INSIDES = (
    "stator rotor winding coil armature commutator cage race ring ball roller shield "
    "plunger shroud shell casing contact terminal lead lens label logo sticker text dummy "
    "end.cap inner outer body solid compound shape import(?:ed)? feature "
    "extrude revolve sweep loft fillet chamfer boss cut mirror pattern combine split "
    "k[oö]rper corps cuerpo s[oó]lido тело"
)
# Reference designators, and the packages of common libraries.
_COMPONENTS = re.compile(
    r"^(?:[rcldqujy]|ic|sw|led)\d{1,3}(?!\w)|^(?:[rcld]|cp|led)_\w*\d{4}|(?<![a-z])(?:resistor"
    r"|capacitor|inductor|diode|pinheader|pinsocket"
    r"|(?:sot|sod|soic|t?ssop|[ltv]?qf[np]|bga)[-_ ]?\d)"
)
_BOARDS = "pcb pcba pwb pwa circuit.?board mainboard motherboard -platine leiterplatte плата"
_COUNTER = re.compile(
    r"(?i)(?:[\s_.:-]*+(?:(?:part|body|solid|teil|v)[\s_.:-]*+)?"
    r"[(<\[]?(?<!\d)\d{1,3}+(?!\d)[)>\]]?)++$"
)
_BODY = re.compile(r"(?i)(.{3,200}?)[\s_.-]+(?:part|body|solid|teil)[\s_]?\d{1,3}(?:_\d+)?")
_DEFAULT_NAME = re.compile(
    r"(?i)(?:part|component|body|solid|item|teil|bauteil|pi[eè]ce|pieza"
    r"|plate|sheet|block|bar|tube|rod|beam|bracket|dis[ck]|spacer|shim|side|panel|link|layer"
    r"|platte|blech|rohr|placa|plaque)?"
)


def _any_of(words: str) -> str:
    choices = (rf"\w*{word[1:]}" if word[0] == "-" else rf"\b{word}" for word in words.split())
    return rf"(?:{'|'.join(choices)})s?\b"


_NOUNS = re.compile(f"{_any_of(_BOUGHT)}|{_BOUGHT_UNSPACED}")
_DESIGNATIONS = re.compile(rf"{_any_of(_MAKERS)}|\b(?:{_CATALOGUE})\b")
_BUILT_WORDS, _INSIDE_WORDS = re.compile(_any_of(_BUILT)), re.compile(_any_of(_INSIDES))
_ASSEMBLY_WORDS = re.compile(_any_of(_ASSEMBLY))
_BOARD_WORDS = re.compile(f"{_any_of(_BOARDS)}|电路板|基板")


def is_named_bought(name: str) -> bool:
    words = spaced(name)
    return bool(_NOUNS.search(words) or _DESIGNATIONS.search(words))


def is_named_built(name: str) -> bool:
    """Whether it names what holds, includes or files other things."""
    between = _NOUNS.split(spaced(without_counters(name)))
    fitted_to_it = len(between) > 1 and kinds_named(between[-1])  # as in "motor shaft"
    return bool(_BUILT_WORDS.search(" ".join(between)) or fitted_to_it)


def is_named_assembly(name: str) -> bool:
    return bool(_ASSEMBLY_WORDS.search(spaced(name)))


def is_named_inside(name: str) -> bool:
    """Whether it names a piece of a thing, or has the name that a CAD program gives a body."""
    return bool(_INSIDE_WORDS.search(spaced(name))) or is_named_component(name)


def is_named_board(name: str) -> bool:
    return bool(_BOARD_WORDS.search(spaced(name))) and not is_named_built(name)


def is_named_component(name: str) -> bool:
    return _COMPONENTS.search(name.casefold()) is not None


def without_counters(name: str) -> str:
    """Those that tell bodies apart: "Fan_PART2 (1)" gives "Fan"."""
    return _COUNTER.sub("", name.strip()[:200]).strip(" _-")


def stem(name: str) -> str:
    """As `without_counters`, but empty for a number, and for a word that any part might bear.
    Whatever comes before "_PART2" is the name of the whole.
    """
    if body := _BODY.fullmatch(name.strip()):
        return body[1]
    bare = without_counters(name)
    wordy = sum(map(str.isalpha, bare)) > (1 if bare.isascii() else 0)
    return bare if wordy and not _DEFAULT_NAME.fullmatch(bare) else ""


def makers_code(name: str) -> str:
    """Its first word, where that mixes letters and digits as "DC15_CASE" does; but no thread."""
    first = re.split(r"[\W_]+", name.strip(" _").casefold())[0]
    mixed = re.fullmatch(r"(?!din|iso|part|body|teil|item)[a-z]{2,4}\d{2,}[a-z]*", first)
    return first if mixed else ""
