"""Matching a heading to a list of usual words, whatever its case, spacing and decoration."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from itertools import count, product
from typing import NamedTuple

from xl_crossover.reading import lexicon
from xl_crossover.reading.lexicon import squashed, squashed_list
from xl_crossover.reading.values.cells import as_text
from xl_crossover.reading.values.units import formula_letters

LONGEST_HEADING = 100
_SECTIONS = ("headings", "line_headings")
_IN_CONTEXT = "headings_in_context"
# A unit or a remark after a heading, and the star of a required field.
_REMARK = re.compile(r"[(\[].*[)\]]|\*")
# A database table's name, as in "EKPO-MATNR", "BUDAT_MKPF" and "l_quantity".
_TABLE_NAME = re.compile(
    r"^(ek|ms|mk|ma)[a-z]{2}[-~.]|_(ek|ms|mk)[a-z]{2}$|(?-i:^[a-z]_(?=[a-z]{3}))", re.IGNORECASE
)


class _Entry(NamedTuple):
    rank: int
    text: str  # squashed
    context: str  # the file of words that the row must show, if any


_ByText = dict[str, list[_Entry]]


@dataclass(frozen=True)
class Role:
    """A kind of column, known by its usual headings. An earlier one is preferred to a later one."""

    meanings: tuple[str, ...] = ()  # keys in the files of words
    unless: tuple[str, ...] = ()  # marks that rule a heading out, if it is not listed word for word
    file: str = ""  # of words, if just one counts

    @classmethod
    def of(cls, *meanings: str, unless: Sequence[str] = ()) -> "Role":
        return cls(meanings, tuple(unless))

    def rank(self, heading: object, context: frozenset[str] = frozenset()) -> int | None:
        """The heading's place in the list, or None if it is not one of this role's."""
        if not isinstance(heading, str) or len(heading) > LONGEST_HEADING:
            return None
        spellings = _spellings(heading)
        fitting = next(filter(None, (self._fitting(text, context) for text in spellings)), [])
        is_exact = any(entry.text == spellings[0] for entry in fitting)
        if fitting and (is_exact or not lexicon.has_mark(spellings[0], *self.unless)):
            return min(fitting).rank
        return None

    def has_word_for_word(self, index: int, headings: Sequence[object]) -> bool:
        text = squashed(as_text(headings[index]))
        return any(entry.text == text for entry in self._fitting(text, _context(tuple(headings))))

    @lru_cache(maxsize=4096)  # noqa: B019 (roles are constants)
    def ranks(self, headings: tuple[object, ...]) -> dict[int, int]:
        """By position, the rank of each of this role's headings in a row."""
        context = _context(headings)
        ranks = (self.rank(heading, context) for heading in headings)
        return {index: rank for index, rank in enumerate(ranks) if rank}

    def among(self, headings: Sequence[object]) -> list[int]:
        """The positions of this role's headings, the preferred first."""
        ranks = self.ranks(tuple(headings))
        return sorted(ranks, key=ranks.__getitem__)

    def _fitting(self, text: str, context: frozenset[str]) -> list[_Entry]:
        exact, starred = _entries(self.meanings, self.file)
        found = [entry for core, entry in starred if core in text and fnmatchcase(text, entry.text)]
        return [entry for entry in exact.get(text, []) + found if entry.context in ("", *context)]


@cache
def _entries(meanings: tuple[str, ...], file: str) -> tuple[_ByText, list[tuple[str, _Entry]]]:
    """The plain ones by their text, and those with a star beside their longest part."""
    exact, starred, ranks = defaultdict(list), [], count(1)
    files = [file] if file else lexicon.files()
    for meaning, name, section in product(meanings, files, (*_SECTIONS, _IN_CONTEXT)):
        for text in _headings_in(name, section).get(meaning, ()):
            entry = _Entry(next(ranks), text, name if section == _IN_CONTEXT else "")
            if "*" in text:
                starred.append((max(text.split("*"), key=len), entry))
            else:
                exact[text].append(entry)
    return exact, starred


@lru_cache(maxsize=256)
def _context(headings: tuple[object, ...]) -> frozenset[str]:
    """The languages and systems of which a row has a heading that plain English does not have."""
    texts = {squashed(cell) for cell in headings if isinstance(cell, str)} - _known(lexicon.ENGLISH)
    return frozenset(name for name in lexicon.files() if not texts.isdisjoint(_known(name)))


@lru_cache(maxsize=4096)
def _spellings(heading: str) -> list[str]:
    """Shorter and shorter ones: "Order Lines/Product/Name", "Product/Name" and "Name"."""
    texts = [as_text(heading), lexicon.folded(_TABLE_NAME.sub("", _REMARK.sub("", heading)))]
    while record := re.match(rf"\s*{lexicon.pattern('spelling', 'record')}\s*[/:]", texts[-1]):
        texts.append(texts[-1][record.end() :])
    return list(dict.fromkeys(map(squashed, texts)))


@cache
def _headings_in(file: str, section: str) -> dict[str, list[str]]:
    """By meaning."""
    lists = lexicon.files()[file].get(section, {})
    return {meaning: squashed_list(text) for meaning, text in lists.items()}


@cache
def _known(file: str, section: str = "headings") -> set[str]:
    return set().union(*_headings_in(file, section).values())


def is_listed(heading: str) -> bool:
    """Whether any file of words has this heading word for word, whatever it means."""
    lists = (_known(name, section) for name in lexicon.files() for section in _SECTIONS)
    return any(squashed(heading) in listed for listed in lists)


def formula_letters_under(headings: Sequence[object]) -> dict[str, str]:
    """The unit of each letter in the headings' language: J is a French day, but a German year."""
    # The headings of figures are fragments such as "*valor*", which many languages have.
    meanings = tuple(key for key in lexicon.keys("headings") if key != "figures")
    languages = filter(formula_letters, lexicon.files())
    counts = {name: len(Role(meanings, file=name).among(headings)) for name in languages}
    most = max(counts.values())
    likeliest = [formula_letters(name) for name in counts if counts[name] == most > 0]
    pairs = {pair for letters in likeliest for pair in letters.items()}
    return {
        key: unit for key, unit in pairs if all(own.get(key, unit) == unit for own in likeliest)
    }
