from dataclasses import replace

from tests.writing.plans import FULL, LOST, plan_of, plan_to_order, purchase, sku
from xl_crossover import layout
from xl_crossover.planning.plan import CURVE_RATES, Holding, Loser, TradeOff
from xl_crossover.planning.track_record import TrackRecord
from xl_crossover.service.recompute import ROWS_COMPARED
from xl_crossover.writing.sheets import Destination
from xl_crossover.writing.sheets.results import result_sheets


def summary_of(plan, version=layout.FORMAT_VERSION):
    return result_sheets(plan, Destination(versions={layout.SUMMARY: version}))[0]


def row_of(sheet, label):
    return next(row[1:] for row in sheet.rows if row[0] == label)


def cells_of(sheet, series, column):
    return [sheet.rows[row - 1][column - 1] for row in series.rows]


def x_of(sheet, series):
    return cells_of(sheet, series, series.x_column)


def y_of(sheet, series):
    return cells_of(sheet, series, series.y_column)


def name_of(sheet, series):
    row, column = series.name
    return sheet.rows[row - 1][column - 1]


def text_of(sheet):
    return " ".join(str(value).strip() for row in sheet.rows for value in row if value)


def test_the_track_record_comes_first_and_says_that_we_lost():
    summary = summary_of(FULL)
    assert summary.rows[3][0] == layout.TRACK_RECORD_HEADING
    assert summary.rows[4][0].startswith("On this history we lose to the textbook's levels.")
    assert row_of(summary, "Levels")[1] == "Stock value"
    assert row_of(summary, "Recommended")[:3] == [0.91, 4000, 1.2]
    assert row_of(summary, "Today's levels")[:3] == [None] * 3
    assert y_of(summary, summary.charts[0].series[0]) == [4000, 5000, None]
    assert "91% service" in x_of(summary, summary.charts[0].series[0])[0]
    assert "for now" in text_of(summary)


def test_the_bars_in_cells_are_in_proportion():
    summary = summary_of(FULL)
    ours, textbook = (len(row_of(summary, name)[6]) for name in ("Recommended", "Textbook"))
    assert ours / textbook == 4000 / 5000


def test_with_no_track_record_an_earlier_chart_is_left_nothing_to_show():
    (earlier,) = summary_of(FULL).charts[0].series
    summary = summary_of(replace(FULL, track_record=TrackRecord()))
    assert "too short" in text_of(summary)
    assert y_of(summary, earlier) == x_of(summary, earlier) == [None] * 3
    assert "No track record" in name_of(summary, earlier)


def test_long_texts_move_no_cell_and_lose_no_word():
    record = replace(LOST, skus=2, skus_out_of_stock=1, has_terms=True, has_drawn_lead_times=True)
    long = replace(FULL, track_record=record, warnings=[record.verdict] * 9)
    assert summary_of(long).charts == summary_of(FULL).charts
    text = text_of(summary_of(replace(long, warnings=[])))
    assert record.verdict in text and record.method in text


def test_landmarks_read_the_same_for_any_plan():
    for version in (1, layout.FORMAT_VERSION):
        destination = Destination(versions={layout.SUMMARY: version})
        sheets = (result_sheets(plan, destination) for plan in (FULL, plan_of()))
        for full, empty in zip(*sheets, strict=True):
            assert full.landmark_rows == empty.landmark_rows
            assert max(full.landmark_rows) <= ROWS_COMPARED
            assert all(full.rows[row - 1] == empty.rows[row - 1] for row in full.landmark_rows)


def test_totals_count_skus_and_add_up_only_money():
    summary = summary_of(FULL)
    assert row_of(summary, "Against the textbook")[:7] == [3, 2, 1, 2, 8, 50, -42]
    assert row_of(summary, "Against today's levels")[:3] == [0, None, None]
    assert row_of(summary, "Freely")[:2] == [2, (10 / 14 + 5 / 6) / 2]
    assert row_of(summary, "SKUs to order")[:2] == [3, 3741.5]


def test_a_summary_of_version_1_keeps_its_sums_of_units():
    summary = summary_of(FULL, version=1)
    assert summary.rows[5] == ["Against the textbook", 3, 5, 5, 0, 2, 8, 50, -42]
    assert row_of(summary, "Freely")[:3] == [2, 15, 20]
    assert row_of(summary, "Recommended")[:3] == [0.91, 4000, 1.2]


TRADE_OFF = TradeOff(
    ours=Holding(0.9, 400.0, 0.4),
    one_target=Holding(0.88, 1500.0, 0.75),
    current=None,
    curve=[100.0 * step for step in range(len(CURVE_RATES))],
    losers=[Loser("B", 0.0, 20.0, 0.0, 0.9, 800.0)],
)


def test_the_lists_target_shows_both_rates_the_curve_and_who_loses():
    summary = summary_of(replace(FULL, trade_off=TRADE_OFF))
    curve, ours, one_target, current = summary.charts[-1].series
    assert x_of(summary, curve) == list(CURVE_RATES)
    assert y_of(summary, curve) == TRADE_OFF.curve
    marks = [[*x_of(summary, mark), *y_of(summary, mark)] for mark in (ours, current)]
    assert marks == [[0.9, 400], [None, None]]
    assert summary.rows[one_target.rows[0] - 1][:4] == ["One target for all", 0.88, 1500, 0.75]
    assert [*TRADE_OFF.losers[0]] in [row[:6] for row in summary.rows]
    assert summary.charts == summary_of(FULL).charts


def test_an_older_summary_keeps_its_cells_under_a_lists_target():
    for version in (1, 2):
        plain = summary_of(FULL, version)
        summary = summary_of(replace(FULL, trade_off=TRADE_OFF), version)
        fixed_rows = [row[0] for row in plain.rows].index("Warnings")
        assert summary.rows[:fixed_rows] == plain.rows[:fixed_rows]
        assert row_of(summary, "One target for all")[:3] == [0.88, 1500, 0.75]


def test_the_headline_has_no_number_that_a_decimal_comma_would_turn():
    headline = summary_of(plan_to_order(*map(purchase, map(str, range(1200))))).rows[1][0]
    assert "1200 SKUs" in headline


def test_money_in_two_currencies_is_not_added():
    orders = [purchase(name, value=5.0)._replace(currency=name) for name in ("EUR", "USD")]
    assert row_of(summary_of(plan_to_order(*orders)), "SKUs to order")[:2] == [2, "mixed currency"]


def test_warnings_and_lines_left_out_are_not_missed():
    summary, order_now, _, plan, *_ = result_sheets(FULL, Destination({layout.SUMMARY: "Ours"}))
    assert "3 of 4 SKUs planned" in summary.rows[1][0]
    assert "1 warning" in summary.rows[2][0] and "Planned dates" in summary.rows[2][0]
    assert all("1 warning on the Ours sheet" in sheet.rows[2][0] for sheet in (order_now, plan))
    lines = [row[0] for row in summary.rows]
    assert "Planned dates were used." in lines and "2 lines: no order date" in lines
    assert "Demand is taken from the orders." in lines and "Read as weeks." in text_of(summary)


def test_the_chart_of_changes_has_the_same_cells_for_any_plan_and_shows_the_largest():
    many = plan_of(*(sku(f"S{n}", 100, 100 + n * (-1) ** n) for n in range(1, 31)))
    in_units, in_money, empty = map(summary_of, (many, FULL, plan_of()))
    assert in_units.charts[0] == in_money.charts[1]
    (bars,) = in_units.charts[0].series
    assert not empty.charts and y_of(empty, bars) == [None] * 10
    assert name_of(in_units, bars) == "Units freed vs textbook"
    assert y_of(in_units, bars) == [30, 28, 26, 24, 22, -21, -23, -25, -27, -29]
    assert name_of(in_money, bars) == "Money freed vs textbook"
    assert x_of(in_money, bars)[:3] == ["A", "B", None]
    assert y_of(in_money, bars)[:3] == [8, -50, None]
