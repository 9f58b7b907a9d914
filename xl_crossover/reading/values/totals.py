"""Cells that mark a row as a total, or stand where there is no code."""

import re
from functools import cache, lru_cache

from xl_crossover.arrays import Bools
from .. import lexicon
from .cells import Column

# All are tried on text in lower case and without accents.
_TOTAL = lexicon.pattern("cells", "total", "total_or_code")
_MAY_BE_TOTAL = re.compile(rf"{_TOTAL}|^\*")
_TOTAL_ALONE = re.compile(rf"\W*{_TOTAL}\W*(?:\(.*\))?|\*+")
_TOTAL_OF = re.compile(
    rf"{_TOTAL}(?: {lexicon.pattern('cells', 'total_of')})?[ :-]+(.+)|(.+?)[ :-]+{_TOTAL}:?"
)
# A pivot table's word for an empty cell stands in brackets.
_NO_CODE = {"", "null", "n/a", *(f"({word})" for word in lexicon.listed("cells", "blank"))}
_LONGEST_LABEL = 300


def labelled_totals(labels: Column, stars_count: bool) -> Bools:
    """The word alone, or "Bolts Total" where "Bolts" is in the column too; not "Total Care"."""
    others = cache(lambda: set(map(lexicon.folded, labels.values)))

    def is_total(text: str) -> bool:
        if not speaks_of_total(text):
            return False
        text = lexicon.folded(text)
        if _TOTAL_ALONE.fullmatch(text):
            return stars_count or bool(text.strip("*"))
        match = _TOTAL_OF.fullmatch(text)
        return match is not None and (match[1] or match[2]) in others()

    return labels.where(is_total)


def speaks_of_total(cell: object) -> bool:
    if not isinstance(cell, str) or len(cell) > _LONGEST_LABEL:
        return False
    if not _has_the_word(cell.strip("0123456789 ")):
        return False
    text = lexicon.folded(cell.strip())
    return bool(_TOTAL_ALONE.fullmatch(text) or _TOTAL_OF.fullmatch(text))


@lru_cache(maxsize=4096)
def _has_the_word(stem: str) -> bool:
    """Thousands of codes share a stem, so few need the search."""
    return bool(_MAY_BE_TOTAL.search(lexicon.folded(stem)))


def is_no_code(text: str) -> bool:
    return text.lower() in _NO_CODE
