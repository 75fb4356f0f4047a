"""A design of experiment as a tree, for whoever draws it."""

from collections.abc import Sequence
from itertools import product

from engine.frozen import frozen

GAP = "…"


@frozen
class Tree:
    levels: Sequence[tuple[str, str]]  # from the top: a name, and a note such as its degrees of freedom
    paths: Sequence[tuple[str, ...]]  # to each leaf, by the nodes' labels; a path stops at a gap


def abridged(counts: Sequence[int]) -> list[tuple[str, ...]]:
    """The paths of a balanced tree, with gaps in place of most branches."""
    shown = [[str(n) for n in range(1, count + 1)] if count <= 3 else ["1", "2", GAP, str(count)] for count in counts]
    paths = []
    for path in product(*shown):
        # Below the second level, only a first branch is drawn in full.
        cut = next(
            (
                depth
                for depth, label in enumerate(path)
                if label == GAP or (label != "1" and 0 < depth < len(path) - 1 and len(path) > 3)
            ),
            len(path),
        )
        paths.append(path[: cut + 1])
    return list(dict.fromkeys(paths))
