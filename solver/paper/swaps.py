"""The discrete swarm's motion: a position is an order, and a velocity is a sequence of swaps."""

from masp_cad.model.compiled import kernel

from ..instance import Floats, Ints


@kernel
def pull(
    position: Ints,  # (n,)
    goal: Ints,  # (n,)
    strength: float,
    draws: Floats,  # (n,) uniform in [0, 1)
    velocity: Ints,  # (v, 2) a ring, in which the newest swaps replace the oldest
    count: int,  # swaps ever added to the ring
    scratch: Ints,  # (2, n)
) -> int:
    """Add each swap that turns `position` into `goal` with chance `strength`; give the count."""
    order, place = scratch[0], scratch[1]
    for i in range(len(position)):
        order[i], place[position[i]] = position[i], i
    for i in range(len(position)):
        j = place[goal[i]]
        if j != i:
            order[j], place[order[i]] = order[i], j
            if draws[i] < strength:
                velocity[count % len(velocity), 0] = i
                velocity[count % len(velocity), 1] = j
                count += 1
    return count


@kernel
def move(position: Ints, velocity: Ints, count: int) -> None:
    """Apply the ring's swaps, oldest first."""
    for number in range(count - len(velocity) if count > len(velocity) else 0, count):
        i, j = velocity[number % len(velocity), 0], velocity[number % len(velocity), 1]
        position[i], position[j] = position[j], position[i]
