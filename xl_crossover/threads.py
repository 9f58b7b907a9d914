"""Long work on arrays, on a second core: numpy and scipy let other threads run meanwhile.

No work may change what other work uses, so that results never turn on which comes first.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")


def results_of(
    work: Callable[[Piece], Result], pieces: Iterable[Piece], in_pairs: bool
) -> Iterator[Result]:
    """As `map`. Two pieces at a time are quicker if they are large, but take twice the memory."""
    if not in_pairs:
        yield from map(work, pieces)
        return
    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(work, pieces)
