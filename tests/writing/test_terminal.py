from tests.writing.plans import plan_of, sku
from xl_crossover.histories import LeftOut
from xl_crossover.writing import count_left_out, summary_text


def test_a_long_plan_gives_a_short_summary_with_totals_over_all_of_it():
    text = summary_text(plan_of(*(sku(f"S{n}", 1200, 1202, cost=3) for n in range(1000))))
    lines = text.splitlines()
    assert len(lines) < 25
    assert lines[1].split() == ["S0", "1,200", "-", "1,202", "-", "freely", "high"]
    assert "985 more SKUs" in text and "-o plan.xlsx" in text
    assert "in units: 2,000 freed and 0 more needed" in text and "in money: 6,000 freed" in text


def test_a_sku_with_no_level_says_why():
    text = summary_text(plan_of(sku("A", 0.0371), {"sku": "B", "notes": "No usable orders."}))
    assert "0.0371" in text and "1 of 2 SKUs planned" in text and "B: No usable orders." in text


def test_a_long_or_odd_name_keeps_to_its_line():
    lines = summary_text(plan_of(sku("a\x1b[2J\n" + "x" * 200 + " 60 tabs"))).splitlines()
    assert all(line.isprintable() and len(line) <= 100 for line in lines)
    assert "60 tabs" in lines[1]


def test_lines_left_out_are_counted_by_reason():
    lines = [LeftOut("a.csv", 2, "A", reason) for reason in ("rare", "common", "common")]
    assert count_left_out(plan_of(left_out=lines)) == [("common", 2), ("rare", 1)]
