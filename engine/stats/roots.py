"""The root of a rising function, for where loading scipy.optimize would take longer than opening the window."""

from collections.abc import Callable


def root_between(excess: Callable[[float], float], low: float, high: float, close: float) -> float:
    """A value just below a root of `excess`, which is negative at `low` and positive at `high`.

    False position by the Illinois rule, with a bisection every fourth step. `close` is relative.
    """
    under, over, last = excess(low), excess(high), 0
    for step in range(1, 2000):
        if high - low <= close * high:
            break
        reach = close * high / 2  # a guess keeps off the ends, so that one near the root also closes the bracket
        guess = low + (high - low) * (under / (under - over) if step % 4 else 0.5)
        guess = min(max(guess, low + reach), high - reach)
        if (miss := excess(guess)) > 0:
            high, over, under, last = guess, miss, under / 2 if last > 0 else under, 1
        else:
            low, under, over, last = guess, miss, over / 2 if last < 0 else over, -1
    return low
