from dataclasses import replace

from tests.writing.plans import FULL, plan_of, plan_to_order, purchase, sku
from xl_crossover.notes import Note, Severity
from xl_crossover.writing.terminal import answer_text, remarks_text, summary_text


def test_the_answer_comes_first():
    lines = summary_text(FULL).splitlines()
    assert lines[0].startswith("Order now: 3 SKUs from 2 suppliers, worth at least 3,741.50")
    assert "1 warning below" in lines[2]
    assert [line.split() for line in lines[4:7]] == [
        ["A", "Zenith", "60", "120.00", "0"],
        ["B", "Acme", "362.15", "3,621.50", "2"],
        ["C", "Zenith", "12", "-", "9"],
    ]
    assert answer_text(FULL).startswith(lines[0])


def test_then_what_to_chase_the_surpluses_and_the_track_record():
    text = " ".join(summary_text(FULL).split())
    expected = ["First: A, 00417, 12 days late", "1,600.00. First: E", "we lose to the textbook"]
    places = [text.index(part) for part in expected]
    assert places == sorted(places)


def test_with_nothing_to_order_there_is_room_for_the_whole_track_record():
    text = summary_text(replace(FULL, actions=replace(FULL.actions, purchases=[])))
    assert "Recommended 91.0% 4,000 120%" in " ".join(text.split())


def test_money_in_two_currencies_is_never_added():
    euros = purchase("A", value=100.0)._replace(currency="EUR", unit_cost=1.0)
    dollars = purchase("B", value=20.0)._replace(currency="USD", unit_cost=1.0)
    actions = replace(FULL.actions, purchases=[euros, dollars], by_sku={"A": euros, "B": dollars})
    text = summary_text(replace(FULL, actions=actions))
    assert "worth 100.00 EUR and 20.00 USD" in text and text.count("100.00 EUR") == 2
    assert "lower for" in text and "freed" not in text


def test_a_long_list_of_orders_is_cut_but_its_totals_are_not():
    text = summary_text(plan_to_order(*(purchase(f"S{n}", value=2.0) for n in range(1000))))
    assert "worth 2,000.00" in text and "995 less urgent SKUs" in text
    assert len(text.splitlines()) < 25


def test_with_no_stock_it_shows_the_skus_that_matter_most_and_says_what_to_add():
    skus = (sku(f"S{n}", 1200, 1202, cost=3) for n in range(1000))
    text = summary_text(plan_of(*skus, by_importance=list(reversed(range(1000)))))
    lines = text.splitlines()
    assert len(lines) < 30
    assert lines[3].split() == ["S999", "1,200", "-", "1,202", "freely", "high"]
    assert "990 more SKUs" in text and "-o plan.xlsx" in text and "On hand" in text
    assert "lower for 1,000 SKUs" in text and "6,000 freed" in text and "2,000" not in text


def test_money_over_some_skus_says_so():
    assert "over the 2 SKUs with a cost" in " ".join(summary_text(FULL).split())


def test_a_sku_with_no_level_says_why():
    text = summary_text(plan_of(sku("A", 0.0371), {"sku": "B", "notes": "No usable orders."}))
    assert "0.0371" in text and "1 of 2 SKUs planned" in text and "B: No usable orders." in text


def test_a_long_or_odd_name_keeps_to_its_line():
    odd = "a\x1b[2J\n" + "x" * 200 + " 60 tabs"
    plan = plan_to_order(purchase(odd, supplier="b\x1b[2J"), warnings=[odd])
    lines = summary_text(plan).splitlines()
    assert all(line.isprintable() and len(line) <= 100 for line in lines)
    assert sum("60 tabs" in line for line in lines) == 2
    assert all(map(str.isprintable, remarks_text(plan).splitlines()))


def test_remarks_start_with_the_warnings_and_account_for_the_lines():
    lines = remarks_text(FULL).splitlines()
    assert lines[0] == "Warning: Planned dates were used."
    assert lines[-1].endswith("2 no order date.")


def test_an_order_with_a_warning_is_marked():
    warning = Note(Severity.WARNING, "doubt", "check it")
    text = summary_text(plan_to_order(purchase("A")._replace(notes=(warning,)), purchase("B")))
    assert "with a warning: 1 SKU" in text
    assert [line.split()[0] for line in text.splitlines() if line.endswith("warning")] == ["A"]
