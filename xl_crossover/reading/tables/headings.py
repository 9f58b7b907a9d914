"""Matching a heading to a list of usual words, whatever its case, spacing and decoration."""

import re
from collections.abc import Sequence
from functools import cached_property, lru_cache

from xl_crossover.reading.values.cells import as_text
from xl_crossover.reading.values.date_spellings import folded

_LONGEST_HEADING = 100
_ABBREVIATIONS = [
    (re.compile(short), full)
    for short, full in (
        ("qty|qnty", "quantity"),
        ("(number|nummer|num|nbr|nr)$", "no"),
        ("dt$", "date"),
        ("desc$", "description"),
        ("purchaseorder", "po"),
        ("rcvd|recvd|recd", "received"),
        ("rcpt", "receipt"),
    )
]
# The record before a field, as in "Order Lines/Product" or "EKPO-MATNR", and a unit after it.
_DECORATION = re.compile(
    r"^(order.?lines?|product|item|lines?)\s*[/:]|^(ek|ms|mk|ma)[a-z]{2}[-~.]|[(\[].*[)\]]|\*",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def squashed(heading: str) -> str:
    """One spelling for "Order Qty", "order_quantity" and "OrderQuantity"."""
    text = re.sub(r"[^\w*]|_", "", folded(heading).replace("#", "no"))
    for short, full in _ABBREVIATIONS:
        text = short.sub(full, text)
    return text


class Role:
    """A kind of column, known by its usual headings. `unless` finds words that rule one out."""

    def __init__(self, headings: str, unless: str = "$^") -> None:
        self._headings = headings
        self._unless = unless

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        words = (squashed(each).replace("*", ".*") for each in self._headings.split(","))
        return re.compile("|".join(f"({word})" for word in words))

    def rank(self, heading: object) -> int | None:
        """The heading's place in the list, or None if it is not one of this role's."""
        if not isinstance(heading, str) or len(heading) > _LONGEST_HEADING:
            return None
        whole = squashed(as_text(heading))
        match = self._pattern.fullmatch(whole) or self._pattern.fullmatch(
            squashed(_DECORATION.sub("", heading))
        )
        return match.lastindex if match and not re.search(self._unless, whole) else None

    def among(self, headings: Sequence[object]) -> list[int]:
        """The positions of this role's headings, the preferred first."""
        ranks = ((self.rank(heading), index) for index, heading in enumerate(headings))
        return [index for _, index in sorted((rank, index) for rank, index in ranks if rank)]


def named(name: str, headings: Sequence[object]) -> list[int]:
    """The positions of the heading that the user named: as typed, or else spelled otherwise."""
    texts = [as_text(heading) for heading in headings]
    exact = [index for index, text in enumerate(texts) if text == name]
    return exact or [i for i, text in enumerate(texts) if text and squashed(text) == squashed(name)]
