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
# The rim of an open sheet is this many half-clearances thick.
RIBBON = 0.2
# The next five are in half-clearances, and concern bodies that overlap at rest. Each must keep the
# sweep at least as strict as the replay, whose one tolerance is 4.
# A line is buried where they share this much of it at rest.
BURIED_DEPTH = 5.0
# The length that they share may grow by this much: less than any wall, which counts as 2 or more.
GROWTH = 1.5
# On a buried line that meets no new wall, by this much.
BURIED_GROWTH = 3.0
# It may grow by more over a patch this narrow, which meshing and shrinking can make. Where the
# line is not buried and meets a new wall, over half that.
MESH_PATCH = 1.0
# Or over a buried step this narrow in one of them.
BURIED_STEP = 4.0
# A facet whose normal has this much along a move is a true shoulder, however narrow.
SHOULDER = 0.5
# Unit vectors this close are one direction: 0.02 mm over a metre.
SAME_DIRECTION = 2e-5
# A direction found from facets takes an exact axis within this sine of it.
SNAP = 0.03
# An interference narrower than this can be pressed or snapped through.
SHALLOW = 0.8
# Rays that sample how much a locked pair interferes along one direction.
INTERFERENCE_RAYS = 600
