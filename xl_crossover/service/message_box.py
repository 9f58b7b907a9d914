"""What the ribbon tells the user, within what a message box holds."""

import textwrap
from collections.abc import Sequence

from xl_crossover import layout
from xl_crossover.mapping_lines import MappingLine
from xl_crossover.planning.plan import Plan
from xl_crossover.wording import counted
from xl_crossover.writing import headlines
from xl_crossover.writing.final_order import FinalOrder
from xl_crossover.writing.sheets import Destination
from xl_crossover.writing.sheets.planners_sheets import doubts_in_words

# MsgBox cuts at about 1,024 characters, and the add-in puts a line of its own before an error.
LONGEST_MESSAGE = 960
_SHORTEST_USEFUL = 80
_BREAK = "\n\n"
_OMISSION = "\n...\n"


def closing_message(
    plan: Plan, order: FinalOrder, destination: Destination, remarks: list[str]
) -> str:
    """Where to look and what to order, then the warnings and the `remarks` on the workbook."""
    opening = [_what_to_order(plan, order, destination), headlines.planned_and_left_out(plan)]
    if has_news_on_mapping(plan.mapping):
        mapping = destination.name_of(layout.MAPPING)
        opening.insert(0, f"First check on sheet '{mapping}' how your data was read.")
    if doubts := doubts_in_words(plan.mapping):
        opening.append(doubts)
    warnings = f"{counted(len(plan.warnings), 'warning')}, " if plan.warnings else ""
    summary = destination.name_of(layout.SUMMARY)
    closing = f"Sheet '{summary}' has {warnings}the track record and how your input was read."
    room = LONGEST_MESSAGE - len(_BREAK.join([*opening, closing]))
    # The remarks are told nowhere else, so they have their room first. One warning always has some.
    kept_for_warning = _SHORTEST_USEFUL + len(_BREAK) if plan.warnings else 0
    remarks = _fitted(remarks, room - kept_for_warning)
    room -= sum(len(remark + _BREAK) for remark in remarks)
    shown_warnings = _fitted([f"Warning: {text}" for text in plan.warnings], room)
    return _BREAK.join([*opening, *shown_warnings, *remarks, closing])


def has_news_on_mapping(mapping: Sequence[MappingLine]) -> bool:
    """New headings, or a new doubt. A new value that we know the meaning of is no news."""
    return any(line.is_new and (line.is_doubt or not line.value) for line in mapping)


def message_without_plan(cause: str, mapping_name: str) -> str:
    return (
        f"No new plan was written. Put it right on sheet '{mapping_name}', or in your data, and"
        f" recompute.{_BREAK}{cut_to_fit(cause, LONGEST_MESSAGE - _SHORTEST_USEFUL)}"
    )


def cut_to_fit(text: str, longest: int = LONGEST_MESSAGE) -> str:
    """A long question loses its middle: it starts with the cause, and ends with how to answer."""
    if len(text) <= longest:
        return text
    room = longest - len(_OMISSION)
    # Cut between lines if there are any, or else between words.
    end = text[-room // 2 :]
    end = end.partition("\n" if "\n" in end else " ")[2] or end
    start = text[: room - len(end)]
    start = start.rpartition("\n" if "\n" in start else " ")[0] or start
    return start + _OMISSION + end


def _what_to_order(plan: Plan, order: FinalOrder, destination: Destination) -> str:
    sheet = destination.name_of(layout.ORDER_NOW)
    has_stock = plan.actions.skus_with_stock
    pointer = f"See sheet '{sheet}'." if has_stock else f"Sheet '{sheet}' says what to add."
    count = headlines.order_count(plan, order.purchases)
    return " ".join(filter(None, (count, order.news, headlines.order_cautions(plan), pointer)))


def _fitted(texts: list[str], room: int) -> list[str]:
    """As many paragraphs as there is room for, the last perhaps cut short."""
    fitted = []
    for text in texts:
        room -= len(_BREAK)
        if room < min(len(text), _SHORTEST_USEFUL):
            break
        fitted.append(textwrap.shorten(text, room, placeholder=" ..."))
        room -= len(fitted[-1])
    return fitted
