from dataclasses import replace

import pytest

from tests.writing.plans import FULL
from xl_crossover.service.message_box import LONGEST_MESSAGE, closing_message, cut_to_fit
from xl_crossover.writing.final_order import final_order
from xl_crossover.writing.last_time import LastTime
from xl_crossover.writing.sheets import Destination


def test_the_message_leads_with_what_to_order_and_always_has_room_for_a_warning():
    plan = replace(FULL, warnings=["Far too long. " * 200] * 3)
    message = closing_message(
        plan, final_order(plan, LastTime()), Destination(), ["A remark on the workbook. " * 5] * 10
    )
    assert message.startswith("Order now: 3 SKUs from 2 suppliers")
    assert "Warning: Far too long." in message and "3 warnings" in message and "remark" in message
    assert len(message) <= LONGEST_MESSAGE


@pytest.mark.parametrize("separator", ["\n", " "])
def test_a_long_question_keeps_its_cause_its_first_values_and_how_to_answer(separator):
    values = [f"  Z{number}: 120 lines, 4,000 units" for number in range(200)]
    parts = ["Which of these are sales?", *values, 'Answer with --keep "Type=Z0,Z1".']
    shown = cut_to_fit(separator.join(parts))
    assert shown.startswith(separator.join(parts[:6])) and shown.endswith(parts[-1])
    assert len(shown) <= LONGEST_MESSAGE and "..." in shown
    assert separator == " " or set(shown.splitlines()) <= {*parts, "..."}


def test_a_question_that_fits_arrives_whole():
    assert cut_to_fit("Which?\n  Z1\n  Z2") == "Which?\n  Z1\n  Z2"
