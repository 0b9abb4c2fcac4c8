"""Find the solids whose boxes reach into a window, without trying each of them."""

import numpy as np

from masp_cad.model.assembly import Floats

from .kernels import pairs
from .kernels.bvh import STACK, tree_over
from .kernels.pairs import Indices

EXPECTED = 64  # solids in one window; where there are more, the search runs twice


class BoxTree:
    """Each solid's box lies along the columns of its turn."""

    def __init__(self, turns: Floats, centres: Floats, halves: Floats) -> None:
        self._solids = np.concatenate([turns, centres[:, None], halves[:, None]], axis=1)
        reach = np.einsum("nij,nj->ni", np.abs(turns), halves)
        diagonals = np.stack([centres - reach, centres + reach, centres, 0 * centres], axis=1)
        _, self._boxes, self._links, self._order = tree_over(diagonals)

    def meeting(self, frames: Floats, low: Floats, high: Floats) -> tuple[Indices, Indices]:
        """Pairs of a window and a solid, in order. The corners lie along the rows of `frames`."""
        windows, stack = np.empty((len(low), 5, 3)), np.empty(STACK, dtype=np.int32)
        windows[:, :3], windows[:, 3], windows[:, 4] = frames, low, high
        tree = self._boxes, self._links, self._order, self._solids
        found = np.empty(EXPECTED * len(low), dtype=np.int64)
        while (count := pairs.meeting(*tree, windows, stack, found)) > len(found):
            found = np.empty(count, dtype=np.int64)
        return np.divmod(np.sort(found[:count]), len(self._solids))
