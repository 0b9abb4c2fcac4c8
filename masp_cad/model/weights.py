"""The weights of the two judgements that are fitted to data, by benchmarks/fit_weights.py."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class WholeWeights:
    """What each piece of evidence adds to the log odds that some parts arrive as one piece.

    Each piece of evidence runs from 0 to 1, unless it says otherwise.
    """

    bias: float = -4.49
    # The tree.
    one_part: float = 5.5  # they are the bodies of one CAD part
    grouped: float = 1.89  # they are a CAD group, or a run of siblings with one name
    repeated: float = 0.63  # that group occurs several times
    # Names.
    bought_name: float = 4.54  # the whole is named as a thing that is bought, or by a catalogue
    built_name: float = -2.02  # it is named as an assembly, a holder or a folder
    shared_name: float = 2.59  # parts of different shapes share one name, or one maker's code
    inner_names: float = 2.21  # the share that is named as the insides of a thing, or not at all
    # What they are.
    hardware: float = -2.76  # there are ordinary fasteners among them
    holds_bought: float = -2.58  # one of them is a bought thing in its own right
    all_alike: float = -3.1  # they are several copies of one thing
    surfaces: float = 1.61  # some are drawn as loose surfaces
    fine_detail: float = 1.44  # the share that is too thin or small to handle
    # How they lie.
    small: float = 1.1  # from -1 at a metre across, to 1 at a centimetre
    compact: float = 1.26  # the share of their convex hull that they fill
    scattered: float = -4.01  # the share that does not hang together with the rest
    exposed: float = -1.49  # the share that touches other parts
    clamped: float = -2.66  # a screw, pin or shaft from outside goes through several of them
    sunk: float = 1.07  # the share that is drawn into its neighbours
    rolling: float = 5.0  # equal balls or rollers lie on a circle between rings
    nested_rings: float = 2.49  # they are rings that turn, one in the other
    one_section: float = 2.07  # unlike slices of one cross-section lie end to end
    standard_size: float = 2.65  # the whole has the size of a standard bearing, motor or fan
    populated: float = 6.02  # they are a thin board with small components on it
    interlocked: float = 6.0  # no straight move takes them apart


@dataclass(frozen=True)
class BaseWeights:
    """What each quality of a part adds to the log odds that the work starts on it."""

    area: float = 1.19  # the logarithm of its box's surface
    mass: float = 0.49  # the logarithm of its share of the mass
    flimsy: float = -1.02  # up to 2: by how much it is too light to carry the rest
    neighbours: float = 0.96  # the logarithm of the number of parts that it touches
    fasteners: float = 0.64  # the same, of fasteners
    copies: float = -0.64  # the logarithm of the number of its equals
    named: float = 0.88  # 1 if it is called a base or frame, -1 if a cover or lid
    outlying: float = -0.5  # from 0 at the centre of mass to 1 at the rim
    bought: float = -0.59  # it is a motor, bearing or other unit
    welded: float = 0.57  # it is a weldment


@dataclass(frozen=True)
class Weights:
    whole: WholeWeights = field(default_factory=WholeWeights)
    base: BaseWeights = field(default_factory=BaseWeights)
