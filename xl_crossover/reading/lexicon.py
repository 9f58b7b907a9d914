"""Loads and spells the words that the reader knows. words/README.md describes their files."""

import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

ENGLISH = "english"

_ACCENTS = re.compile("[\u0300-\u036f]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
_BETWEEN_WORDS = re.compile(r"(?:[^\w*,]|_)+")  # a list needs its stars and commas


def folded(text: str) -> str:
    """In lower case and without accents."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return text.casefold()


@cache
def files() -> dict[str, dict[str, dict[str, str]]]:
    """Each file's sections, by the file's name. English is first, so its words are preferred."""
    import tomllib  # here, so that a formula that meets only numbers does not load it

    paths = sorted(
        Path(__file__).with_name("words").glob("*.toml"), key=lambda p: (p.stem != ENGLISH, p.stem)
    )
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


@cache
def listed(section: str, key: str) -> tuple[str, ...]:
    """One key's entries in all files."""
    texts = [file[section][key] for file in files().values() if key in file.get(section, ())]
    if not texts:
        raise KeyError(f"no file of words has {key} under [{section}]")
    return tuple(dict.fromkeys(filter(None, map(str.strip, folded(",".join(texts)).split(",")))))


@cache
def keys(section: str) -> list[str]:
    """The keys that any file has in this section."""
    return list(dict.fromkeys(key for file in files().values() for key in file.get(section, ())))


@cache
def pattern(section: str, *keys: str) -> str:
    """A regular expression for any entry of these keys. It tries the longest first."""
    choices = sorted((word for key in keys for word in listed(section, key)), key=len, reverse=True)
    return f"(?:{'|'.join(choices) or '(?!)'})"


@cache
def compiled(section: str, *keys: str) -> re.Pattern[str]:
    """To be tried on `folded` text."""
    return re.compile(pattern(section, *keys))


def has_mark(text: str, *marks: str) -> bool:
    """Whether a `squashed` heading has one of these."""
    return any(compiled("marks", mark).search(text) for mark in marks)


def spaced(heading: str) -> str:
    """The heading's words in lower case, with one space between them."""
    text = folded(_CAMEL_HUMP.sub(" ", heading)).replace("#", "no")
    return " ".join(re.findall(r"[^\W_]+", text))


@lru_cache(maxsize=4096)
def squashed(heading: str) -> str:
    """One spelling for "Order Qty", "order_quantity" and "OrderQuantity"."""
    return "".join(squashed_list(spaced(heading)))


def squashed_list(text: str) -> list[str]:
    """Each entry of a list from the files of words. Squashing them in one go is much quicker."""
    entries = _BETWEEN_WORDS.sub(" ", folded(text).replace("#", "no")).split(",")
    text = "\n".join(map(str.strip, entries))
    text = re.sub(f" {pattern('spelling', 'optional')}(?= )", "", text).replace(" ", "")
    for full in keys("abbreviations"):
        text = re.sub(pattern("abbreviations", full), full, text, flags=re.MULTILINE)
    return text.split()
