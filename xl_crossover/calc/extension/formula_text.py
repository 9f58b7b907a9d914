"""Reading the text of a formula, as UNO spells it: in English, with ";" between arguments."""

from __future__ import annotations

import re
from typing import Iterable, Iterator, NamedTuple

from . import FUNCTIONS

OUR_PREFIX = f"{FUNCTIONS}.".upper()

_QUOTED = r""" "(?:[^"]|"")*" | '(?:[^']|'')*' """
_TOKEN = re.compile(rf"{_QUOTED} | [\w.]*\( | [\w.$]+ | .", re.VERBOSE | re.DOTALL)
_OPERATORS = set("+-*/^&=<>%")


class Call(NamedTuple):
    name: str  # in capitals; empty for mere brackets
    arguments: list[str]


def body(formula: str) -> str:
    """Without the equals sign, and the braces of an array formula."""
    return formula[2:-1] if formula.startswith("{=") else formula[1:]


def calls_in(expression: str) -> Iterator[Call]:
    """Every call, the inner ones first."""
    for name, spans in argument_spans(expression):
        yield Call(name, [expression[span].strip() for span in spans])


def argument_spans(expression: str) -> Iterator[tuple[str, list[slice]]]:
    """Each call's name, and where its arguments stand in the text."""
    opened: list[tuple[str, list[int]]] = []  # each bracket's name, and where its arguments start
    for token in _TOKEN.finditer(expression):
        text = token[0]
        if text == "{" or text.endswith("("):
            opened.append((text[:-1].upper(), [token.end()]))
        elif text in (";", ")", "}") and opened:
            name, starts = opened[-1]
            starts.append(token.end())
            if text != ";":
                opened.pop()
                yield name, [slice(start, end - 1) for start, end in zip(starts, starts[1:])]


def sole_call(expression: str) -> Call | None:
    """The call that is the whole expression, if one is."""
    outermost = _outermost_tokens(expression)
    if len(outermost) != 1 or not outermost[0].endswith("("):
        return None
    return list(calls_in(expression))[-1]


def is_computed(expression: str) -> bool:
    """Whether an operator gives the value, or it is typed in. A leading plus computes nothing."""
    outermost = _outermost_tokens(expression.lstrip("+"))
    return any(token in _OPERATORS or token[0] in '{"0123456789' for token in outermost)


def _outermost_tokens(expression: str) -> list[str]:
    tokens, depth = [], 0
    for token in _TOKEN.findall(expression):
        if depth == 0 and not token.isspace():
            tokens.append(token)
        if token == "{" or token.endswith("("):
            depth += 1
        elif token in (")", "}"):
            depth -= 1
    return tokens


def from_excel(formula: str) -> str:
    """Excel's separators as Calc's: commas between arguments, semicolons between rows."""
    separators = {",": ";", ";": "|"}
    return "".join(separators.get(token, token) for token in _TOKEN.findall(formula))


def with_our_functions(formula: str, names: Iterable[str]) -> str:
    """Spell as ours each call of the Excel add-in, and each `name(` just as in `names`.

    By its version and the add-in's path, Calc shows such a call as `[1]!name(`, as
    `'xl-crossover.xlam'#NAME(`, or with our full name after the link.
    """
    either = "|".join(names)
    link = rf"(?:\[\d+\]|'(?:[^']|'')*\.(?i:xlam)')[!\#](?:{re.escape(OUR_PREFIX)})?"
    unknown = rf"(?:{link}((?i:{either})) | (?<![\w.\#])({either})) (?=\()"

    def respell(found: re.Match[str]) -> str:
        name = found[1] or found[2]
        return OUR_PREFIX + name.upper() if name else found[0]

    pattern = re.compile(f"{unknown} | {_QUOTED}", re.VERBOSE)
    if pattern.sub(respell, formula) == formula:
        return formula
    return pattern.sub(respell, _without_false_unions(formula))


def _without_false_unions(formula: str) -> str:
    """In a call after "#", Calc takes a comma between two references for the union operator.

    Excel writes a true union in brackets of its own, so that one stays.
    """
    tokens = _TOKEN.findall(formula)
    is_linked_call = [False]  # for each bracket that is open
    for position, token in enumerate(tokens):
        if token.endswith("("):
            is_linked_call.append(tokens[position - 1] == "#")
        elif token == ")" and len(is_linked_call) > 1:
            is_linked_call.pop()
        elif token == "~" and is_linked_call[-1]:
            tokens[position] = ";"
    return "".join(tokens)
