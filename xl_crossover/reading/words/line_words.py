"""What a value such as "Credit memo", "261" or "Closed" says of its line."""

import re
from collections.abc import Sequence
from enum import Enum, IntEnum, auto
from functools import cache, lru_cache

from .. import lexicon
from ..lexicon import spaced
from .headings import LONGEST_HEADING


class Meaning(IntEnum):
    """Where two columns say different things of a line, the higher number holds."""

    UNKNOWN = 0
    SALE = 1
    RECEIPT = 2
    RETURN = 3  # or the reversal of a sale
    RECEIPT_UNDONE = 4  # reversed, or sent back to the supplier
    NEITHER = 5  # a transfer, a count, scrap


@lru_cache(maxsize=8192)
def says(text: str, key: str) -> bool:
    """Whether the text holds, as whole words, a phrase that is listed under this key of [lines]."""
    return len(text) <= LONGEST_HEADING and bool(_phrases(key).search(spaced(text)))


def is_just(text: str, key: str) -> bool:
    """Whether the text is such a phrase and nothing else."""
    return len(text) <= LONGEST_HEADING and bool(_phrases(key).fullmatch(spaced(text)))


def is_ticked(text: str) -> bool:
    return bool(lexicon.compiled("cells", "yes").fullmatch(lexicon.folded(text)))


def is_unticked(text: str) -> bool:
    return not text or bool(lexicon.compiled("cells", "no").fullmatch(lexicon.folded(text)))


def meanings_of(texts: Sequence[str], may_be_codes: bool) -> list[Meaning]:
    """The meanings of a column's values. Codes count only if some are SAP's usual ones."""
    meanings = [_word_meaning(text) for text in texts]
    has_sales = any(says(text, "sale") for text in texts)
    has_invoices = any(says(text, "invoice") for text in texts)
    for position, text in enumerate(texts):
        if has_sales and is_just(text, "outward"):
            # Beside lines that are called sales, what merely goes out is something else.
            is_known = says(text, "neither_beside_sale")
            meanings[position] = Meaning.NEITHER if is_known else Meaning.UNKNOWN
        elif has_invoices and is_just(text, "return_beside_invoice"):
            meanings[position] = Meaning.RETURN
    by_code = [_code_meaning(text) for text in texts] if may_be_codes else []
    if not {Meaning.SALE, Meaning.RECEIPT}.intersection(by_code):
        return meanings
    return [code or word for code, word in zip(by_code, meanings, strict=True)]


def names_a_sale(text: str) -> bool:
    """Whether it says that goods were sold or used, and not merely how or to whom."""
    return any(says(text, key) for key in ("sale", "issue", "invoice")) or is_just(text, "outward")


def stage_of_sale(text: str) -> int:
    """0 for a shipment, 1 for an invoice, 2 for an order, and -1 for any other sale."""
    found = (stage for stage, key in enumerate(("issue", "invoice", "order")) if says(text, key))
    return next(found, -1)


def _word_meaning(text: str) -> Meaning:
    """The most telling word decides: a "Purchase invoice" is no sale, and a "Sales receipt" is."""
    is_return, is_reversal = says(text, "return"), says(text, "reversal")
    is_sale = says(text, "sale") or says(text, "buyer")
    if says(text, "neither"):
        return Meaning.NEITHER
    if says(text, "purchase") and not is_sale:
        return Meaning.RECEIPT_UNDONE if is_return or is_reversal else Meaning.RECEIPT
    is_receipt = not is_sale and (says(text, "receipt") or is_just(text, "inward"))
    if is_return or is_reversal:
        return Meaning.RECEIPT_UNDONE if is_receipt and is_reversal else Meaning.RETURN
    if is_receipt:
        return Meaning.RECEIPT
    if is_sale or names_a_sale(text) or says(text, "way_of_selling") or is_just(text, "actual"):
        return Meaning.SALE
    return Meaning.UNKNOWN


def _code_meaning(text: str) -> Meaning:
    """The files of words list each meaning's codes under its name, as in `sale_code`."""
    code = re.match(r"\d{3}\b", text)
    keys = {f"{meaning.name.lower()}_code": meaning for meaning in Meaning if meaning}
    found = (meaning for key, meaning in keys.items() if code and is_just(code[0], key))
    return next(found, Meaning.UNKNOWN)


@cache
def _phrases(key: str) -> re.Pattern[str]:
    """In a phrase, * stands for the rest of a word and ? for one character."""
    phrases = (re.escape(phrase) for phrase in lexicon.listed("lines", key))
    choices = "|".join(phrases).replace(r"\*", r"\w*").replace(r"\?", r"\w")
    return re.compile(rf"\b(?:{choices})\b")


class Status(Enum):
    UNKNOWN = auto()
    CANCELLED = auto()
    DRAFT = auto()
    RETURNED = auto()
    WAITING = auto()  # nothing has moved yet
    OPEN = auto()
    FINISHED = auto()
    OTHER = auto()  # understood, but silent on whether the goods have come


@lru_cache(maxsize=1024)
def status_of(text: str) -> Status:
    is_partial, is_denied = says(text, "partly"), says(text, "not")
    is_cancelled = re.search(rf"\b{lexicon.pattern('cells', 'cancelled')}", lexicon.folded(text))
    if is_cancelled or says(text, "void"):
        return Status.OTHER if is_partial or is_denied else Status.CANCELLED
    if says(text, "draft"):
        return Status.DRAFT
    if says(text, "returned"):
        return Status.OTHER if is_partial or is_denied else Status.RETURNED
    if is_partial or says(text, "open") or (is_denied and says(text, "arrived")):
        return Status.OPEN
    if says(text, "arrived") or (says(text, "finished") and not is_denied):
        return Status.FINISHED
    if says(text, "waiting"):
        return Status.WAITING
    return Status.OTHER if not text or says(text, "other_status") else Status.UNKNOWN


def says_cancelled(word: str) -> bool:
    """As "Cancelled" does, but not "Cancellable", nor "Cancellation", which undoes a line."""
    word = lexicon.folded(word)
    could_be = lexicon.has_mark(word, "could_be") or says(word, "reversal")
    return bool(lexicon.compiled("cells", "cancelled").match(word)) and not could_be


def is_unusable(text: str) -> bool:
    return bool(lexicon.compiled("cells", "unusable").search(lexicon.folded(text)))
