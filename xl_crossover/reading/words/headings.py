"""Matching a heading to the usual words, whatever its case, spacing and decoration.

Those of a stated lead time or demand are put together from words in any order: "Avg. weekly
demand" and "Wochenbedarf" have the same parts. "Max lead time" has a word too many.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from itertools import count, product
from typing import NamedTuple

from .. import lexicon
from ..lexicon import spaced, squashed, squashed_list
from ..values.cells import as_text
from ..values.numbers import DAYS_IN_UNIT, TIME_UNITS

LONGEST_HEADING = 100
_SECTIONS = ("headings", "line_headings")
_IN_CONTEXT = "headings_in_context"
# A unit or a remark after a heading, and the star of a required field.
_REMARK = re.compile(r"[(\[].*[)\]]|\*")
# A database table's name, as in "EKPO-MATNR", "BUDAT_MKPF" and "l_quantity".
_TABLE_NAME = re.compile(
    r"^(ek|ms|mk|ma)[a-z]{2}[-~.]|_(ek|ms|mk)[a-z]{2}$|(?-i:^[a-z]_(?=[a-z]{3}))", re.IGNORECASE
)
LEAD_TIME, DEMAND = "lead_time", "demand"

# A shorter word counts only if it stands alone, or "sd" would be found in "weeks days".
_SHORTEST_IN_A_COMPOUND = 3
_MOST_WORDS_IN_A_PART = 4
_MOST_PERIODS = 400  # in "Sales last 365 days". A larger number is a year.


class _Entry(NamedTuple):
    rank: int
    text: str  # squashed
    core: str  # its longest part without a star, which is quick to look for
    context: str  # the file of words that the row must show, if any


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
        entries = _entries(self.meanings, self.file)
        starred = [entry for entry in entries.get("*", []) if entry.core in text]
        found = entries.get(text, []) + [own for own in starred if fnmatchcase(text, own.text)]
        return [entry for entry in found if entry.context in ("", *context)]


@cache
def _entries(meanings: tuple[str, ...], file: str) -> dict[str, list[_Entry]]:
    """By their text. Those with a star are all under "*"."""
    entries, ranks = defaultdict(list), count(1)
    files = [file] if file else lexicon.files()
    for meaning, name, section in product(meanings, files, (*_SECTIONS, _IN_CONTEXT)):
        context = name if section == _IN_CONTEXT else ""
        for text in _headings_in(name, section).get(meaning, ()):
            core = max(text.split("*"), key=len)
            entries[text if text == core else "*"].append(_Entry(next(ranks), text, core, context))
    return entries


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
    languages = [name for name, file in lexicon.files().items() if "date_formula" in file]
    counts = {name: len(Role(meanings, file=name).among(headings)) for name in languages}
    units = defaultdict(set)
    for name in languages:
        if counts[name] == max(counts.values()) > 0:
            for key, letter in lexicon.files()[name]["date_formula"].items():
                units[lexicon.folded(letter)].add(TIME_UNITS[key])
    return {letter: meant.pop() for letter, meant in units.items() if len(meant) == 1}


class Statement(NamedTuple):
    """What a heading says that its column holds."""

    subject: str  # LEAD_TIME or DEMAND
    parts: frozenset[str]  # keys of [phrases] and [time_units] in the files of words
    period_days: float | None  # of "weekly" or "last 90 days"; None if it names no one period


class _Stated(Role):
    """Finds the columns of a subject's mean and of its standard deviation."""

    def rank(self, heading: object, context: frozenset[str] = frozenset()) -> int | None:
        statement = statement_of(heading)
        return 1 if statement and statement.subject in self.meanings else None


STATED_LEAD_TIME, STATED_DEMAND = _Stated.of(LEAD_TIME), _Stated.of(DEMAND)


@lru_cache(maxsize=4096)
def statement_of(heading: object) -> Statement | None:
    if not isinstance(heading, str) or len(heading) > LONGEST_HEADING:
        return None
    text = spaced(in_words(as_text(heading)))
    numbers = [int(number) for number in re.findall(r"\d+", text)]
    parts = _parts_of(re.findall(r"[^\W\d]+", text))
    is_lead_time, is_demand = LEAD_TIME in parts, not parts.isdisjoint({DEMAND, "sales"})
    # "Lead time demand" is neither, and "Sales week 3" is one period's.
    if is_lead_time == is_demand or (numbers and not _counts_periods(text, numbers)):
        return None
    units = [DAYS_IN_UNIT[TIME_UNITS[part]] for part in parts if part in TIME_UNITS]
    # "Average sales, 12 months" does not say per what.
    names_period = len(units) == 1 and not (numbers and "mean" in parts)
    period = units[0] * (numbers or [1])[0] if names_period else None
    return Statement(LEAD_TIME if is_lead_time else DEMAND, parts, period)


def in_words(heading: str) -> str:
    """Signs that would be lost with the punctuation. A plus or minus may be a range or an sd."""
    return re.sub(r"±|\+/?-", " variation ", heading.replace("σ", " sigma "))


def _is_bare_spread(heading: object, may_have_unit: bool) -> bool:
    """Such as "Std dev", which does not say of what."""
    parts = _parts_of(spaced(as_text(heading)).split())
    return parts.difference(TIME_UNITS if may_have_unit else ()) in ({"spread"}, {"standard"})


def _counts_periods(text: str, numbers: list[int]) -> bool:
    after = re.search(r"\d+ ?([^\W\d]+)", text)
    is_before_unit = bool(after and _parts_of([after[1]]) & TIME_UNITS.keys())
    return len(numbers) == 1 and 0 < numbers[0] <= _MOST_PERIODS and is_before_unit


def _parts_of(tokens: list[str]) -> frozenset[str]:
    """The parts that the words make up, the longest first. None at all if a word is left over."""
    parts: set[str] = set()
    while tokens:
        for length in range(min(len(tokens), _MOST_WORDS_IN_A_PART), 0, -1):
            if part := _parts_by_word().get(squashed(" ".join(tokens[:length]))):
                parts.add(part)
                break
        else:
            pieces = _compound_piece().findall(tokens[0])
            if "".join(pieces) != tokens[0]:
                return frozenset()
            parts.update(_parts_by_word()[piece] for piece in pieces)
        tokens = tokens[length:]
    return frozenset(parts)


@cache
def _parts_by_word() -> dict[str, str]:
    optional = dict.fromkeys(lexicon.listed("spelling", "optional"), "other")
    return optional | {
        word: key
        for section in ("time_units", "phrases")
        for key in lexicon.keys(section)
        for word in squashed_list(",".join(lexicon.listed(section, key)))
    }


@cache
def _compound_piece() -> re.Pattern[str]:
    pieces = [word for word in _parts_by_word() if len(word) >= _SHORTEST_IN_A_COMPOUND]
    return re.compile("|".join(sorted(pieces, key=len, reverse=True)))


def mean_and_sd(
    headings: Sequence[object], among: Sequence[int], subject: str
) -> tuple[int | None, int | None]:
    """Of these columns, those that state the subject's mean and its standard deviation."""
    found = {index: statement_of(headings[index]) for index in sorted(among)}
    stated = {index: own for index, own in found.items() if own and own.subject == subject}
    spreads = [index for index in stated if "spread" in stated[index].parts]
    # "Std" is "standard deviation" beside a mean, and "standard" alone.
    others = [index for index in stated if index not in spreads]
    standard = [index for index in others if "standard" in stated[index].parts]
    means = [index for index in others if index not in standard]
    spreads += standard if means else []
    mean = min(means or standard, key=lambda index: _preference(stated[index]), default=None)
    if mean is None:
        return None, next(iter(spreads), None)
    spreads.sort(key=lambda index: stated[index].period_days != stated[mean].period_days)
    if mean + 1 < len(headings) and _is_bare_spread(headings[mean + 1], subject == LEAD_TIME):
        spreads.append(mean + 1)
    return mean, next(iter(spreads), None)


def _preference(statement: Statement) -> tuple[bool, bool, bool]:
    """Least for a demand that names its period, cannot be money, and says that it is a mean."""
    lacks_period = statement.subject == DEMAND and statement.period_days is None
    return lacks_period, "sales" in statement.parts, "mean" not in statement.parts


def tells_of_variation(heading: str, subject: str) -> bool:
    text, phrases = squashed(in_words(heading)), lexicon.listed("phrases", subject)
    is_named = any(squashed(phrase) in text for phrase in phrases)
    is_about_it = is_named or _is_bare_spread(heading, may_have_unit=True)
    return is_about_it and lexicon.has_mark(text, "variability")
