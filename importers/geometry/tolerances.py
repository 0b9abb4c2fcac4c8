"""Every tolerance of the geometry. Lengths are millimetres."""

# A triangle whose normal has less than this along a move lies parallel to it, and cannot block.
PARALLEL = 1e-4
# Projected overlaps below this area (mm²) are rounding noise.
SLIVER = 1e-7
# Parts this close count as touching: printed and sheet parts are drawn with such gaps.
REACH = 0.5
# Bodies this close are joined, and faces this close are a fit rather than a gap.
TIGHT = 0.06
# Faces mate where the cosine between their normals is below this.
FACING = -0.9
# Shrinking moves a vertex at most this many times as far as its faces.
LONGEST_MITRE = 3.0
# A step inside an overlap may be this many half-clearances high before it blocks.
BURIED_STEP = 4.0
# Where it is a body's end, this many: less than the thread of an M3 in its tap-drill hole.
BURIED_END = 1.5
# Unit vectors this close are one direction: 0.02 mm over a metre.
SAME_DIRECTION = 2e-5
# A direction found from facets takes an exact axis within this sine of it.
SNAP = 0.03
# An interference narrower than this can be pressed or snapped through.
SHALLOW = 0.8
# Rays that sample how much a locked pair interferes along one direction.
INTERFERENCE_RAYS = 600
