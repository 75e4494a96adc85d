"""Frame sizes worth looking at. Curves in n jump wherever ⌈time limit / n⌉ changes."""

from collections.abc import Iterable


def around_jumps(limits: Iterable[int], low: int, high: int, narrowest: float = 1) -> set[int]:
    """The frame sizes in low … high on both sides of each tooth at least `narrowest` wide.

    >>> sorted(around_jumps([300], 70, 200))
    [74, 75, 99, 100, 149, 150]
    """
    sizes = set()
    for limit in limits:
        for frames in range(max(limit // high, 1), limit // low + 2):
            if limit / (frames * (frames + 1)) < narrowest:
                break
            first = -(-limit // frames)
            sizes |= {first - 1, first}
    return {n for n in sizes if low <= n <= high}
