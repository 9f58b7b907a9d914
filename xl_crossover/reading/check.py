"""A few reconciliations of what was read. They warn, and change nothing."""

import re
from collections import defaultdict
from collections.abc import Mapping
from statistics import mode

import numpy as np

from xl_crossover.arrays import Ints
from xl_crossover.days import as_date
from xl_crossover.histories import Histories
from xl_crossover.notes import Note, Severity
from xl_crossover.wording import counted
from .apply.assembly import Reading
from .apply.deliveries import Receipts
from .apply.lines import NO_SKU, Lines, extremes
from .apply.matching import Balance
from .apply.order_lines import STILL_EXPECTED
from .apply.periods import LEAST_SILENCE_DAYS
from .mapping import Field, terms
from .values.cells import as_text, likeness, listed, shown
from .values.dates import distinct_days
from .values.numbers import PACK, PIECE, measure_of

# Units sold for each unit received. A ledger that is read as sales gives 2.
_FAR_FROM_RECEIPTS, _FAR_FOR_ONE_SKU = 1.6, 2.5
_MUCH_LOST = 0.2  # of the lines of a table, or of a SKU
# So many different lines in a row, and then again in that order, are no chance.
_SHORTEST_BLOCK, _LONG_BLOCK = 4, 20
# A silence of the whole table is suspect from this many days, and this many times the usual gap.
_LONG_SILENCE_DAYS, _SILENCE_RATIO = 60, 20
# Before its last day, a shorter one is suspect too, if it is this many times any other.
_FEWEST_GAPS, _LATE_SILENCE_RATIO = 8, 3
_FEWEST_SKUS_FOR_MOST = 3  # with fewer, each one's notes are read anyway
_FAULTS_OF_LISTS = ("no order quantity", "unused figure")
_FAULTS_OF_THE_FILE = (*_FAULTS_OF_LISTS, "unknown demand", "lost sales lines", "demand ends")
_SCIENTIFIC = re.compile(r"\d([.,]\d+)?E\+\d\d( \| .*)?")
_FiguresBySku = Mapping[int, tuple[float | str, ...]]


def check(reading: Reading) -> None:
    histories = reading.histories
    dated = [*reading.orders, reading.demand] if reading.demand else reading.orders
    _check_codes(histories)
    _check_shared_skus(dated + reading.lists)
    if reading.demand:
        _check_silence(reading.demand)
        _check_unsold(histories, reading.demand)
        _check_sales_against_receipts(histories, reading.demand)
    if reading.receipts:
        _check_receipts(histories, reading.receipts)
    for lines in dated:
        _check_repeated_block(lines)
    for lines in dated + reading.lists:
        _check_lines_lost(lines)
    for lines in reading.orders:
        _check_lost_orders(histories, lines)
    _check_units(histories, dated + reading.lists)
    _say_what_most_skus_share(histories)


def _warn_of_skus(histories: Histories, kind: str, wording: str, figures: _FiguresBySku) -> None:
    """Warns each SKU that has `figures`, and the whole plan with the first as its example."""
    for sku, own in figures.items():
        histories.warn([sku], kind, wording, *own)
    if figures:
        sku = next(iter(figures))
        others = f" and {counted(len(figures) - 1, 'other SKU')}" if len(figures) > 1 else ""
        sentence = Note(Severity.WARNING, kind, wording, figures[sku]).sentence
        histories.warnings.append(f"{shown(histories.skus[sku])}{others}: {sentence}")


def _check_codes(histories: Histories) -> None:
    """Codes are never merged on a guess, but a planner should see those that may be one item."""
    skus = histories.skus
    first_like: dict[str, int] = {}
    pairs = []
    for sku, name in enumerate(skus):
        if _SCIENTIFIC.fullmatch(name):
            histories.sku_faults[sku] = (
                "Excel has rounded this code, so it may stand for several items. Export the file "
                "again, and import the column as text."
            )
        if (twin := first_like.setdefault(likeness(name), sku)) != sku:
            pairs.append(f"{shown(skus[twin])} and {shown(name)}")
            histories.remark(sku, "like code", "Planned apart from {}.", shown(skus[twin]))
            histories.remark(twin, "like code", "Planned apart from {}.", shown(name))
    if pairs:
        histories.warnings.append(
            "Codes that differ only in case, spaces or zeros were kept as different SKUs: "
            f"{counted(len(pairs), 'pair')}, such as {pairs[0]}. If they are one, spell them alike."
        )


def _check_shared_skus(all_lines: list[Lines]) -> None:
    first, *others = all_lines
    for lines in (lines for lines in others if first.key and lines.key):
        if set(first.key[0].values).isdisjoint(lines.key[0].only(lines.kept).values):
            lines.report.warnings.append(
                f"No SKU of {first.source} ({listed(first.sku_names())}) is in {lines.source} "
                f"({listed(lines.sku_names())}). Check that both use the same codes."
            )


def _check_silence(sales: Lines) -> None:
    days, _ = distinct_days(sales.day, sales.kept)
    gaps = np.diff(days)
    if len(gaps) < _FEWEST_GAPS:
        return
    second_longest, longest = np.sort(gaps)[-2:]
    is_hole = longest > max(_LONG_SILENCE_DAYS, _SILENCE_RATIO * np.median(gaps))
    is_late = gaps[-1] >= max(LEAST_SILENCE_DAYS, _LATE_SILENCE_RATIO * second_longest)
    if is_late or (is_hole and len(gaps) >= _SILENCE_RATIO):
        sales.warn(
            f"it has no line for any SKU in the {longest - 1:.0f} days after "
            f"{as_date(days[gaps.argmax()])}, which may count as zero demand. Check that it is "
            "whole, and that no later line is booked ahead or mistyped."
        )


def _check_unsold(histories: Histories, sales: Lines) -> None:
    count = len(histories.skus)
    is_bought, sku_list = np.bincount(histories.orders.sku, minlength=count) > 0, histories.listed
    is_bought &= np.isnan(sku_list.demand_mean) & np.isnan(sku_list.discontinued)
    # A successor has the sales of the item that it replaces, and that one is not ordered.
    is_bought &= ~np.array(sku_list.replaced_by, dtype=bool)
    forecast = [change.sku for change in histories.adjustments if change.change == "forecast"]
    is_bought &= ~np.isin(histories.skus, list({*sku_list.replaced_by, *forecast}))
    is_sold = np.bincount(sales.sku[sales.kept], minlength=count) > 0
    if (is_bought & is_sold).any():
        wording = (
            "it was bought, but {} has no demand for it. If it sells under another code, correct "
            "that. If it has stopped selling, it needs no stock: add a line with 0."
        )
        unsold = dict.fromkeys(np.flatnonzero(is_bought & ~is_sold).tolist(), (sales.source,))
        _warn_of_skus(histories, "bought but not sold", wording, unsold)


def _check_sales_against_receipts(histories: Histories, sales: Lines) -> None:
    """Over the same months a firm sells about what it receives."""
    balance = Balance.in_all(histories)
    typical, ratios = balance.typical, balance.by_sku()
    if max(typical, 1 / typical) >= _FAR_FROM_RECEIPTS:
        sales.warn(
            f"over the same months, a typical SKU sells {typical:.2g} units for each unit that it "
            "receives. Check that both tables are whole and in the same units, and on the Mapping "
            "that only sales are counted."
        )
        return
    far = np.flatnonzero(np.fmax(ratios, 1 / ratios) >= _FAR_FOR_ONE_SKU).tolist()
    wording = "it sells {} units for each one received. Check that both are whole and in one unit."
    _warn_of_skus(histories, "unlike receipts", wording, {sku: (ratios[sku],) for sku in far})


def _check_receipts(histories: Histories, lines: Receipts) -> None:
    """A receipt that found no order is on hand, while its order still counts as open."""
    orders, skus = histories.orders, histories.skus
    if not len(orders.row):
        return
    is_open, longest = np.isnan(orders.lead_time), np.fmax.reduce(orders.lead_time)
    is_due = ~(orders.ordered > orders.ordered.max() - longest)
    if is_open[is_due].sum() > is_due.sum() / 2:
        lines.warn(
            f"it has no receipt for {is_open.sum():,} of the {len(is_open):,} lines of "
            f"{orders.source}, so they count as open. Check that both tables cover the same "
            "time, and on the Mapping how they are joined."
        )
        return

    lines.number_skus(skus)
    # The last is for a SKU that is not known.
    awaited_from = extremes(np.fmin, orders.ordered[is_open], orders.sku[is_open], len(skus) + 1)
    # An early one with a number of its own is of an order that is older than the export.
    has_number = lines.table.filled[:, lines.mapped.all(Field.ORDER_NUMBER)].any(axis=1)
    is_older = has_number & (lines.day < orders.ordered.min() + longest)
    twice = np.flatnonzero(lines.has_no_order & ~is_older & (lines.day > awaited_from[lines.sku]))
    wording = (
        "the receipt in row {} of {} found no order. If it is that of an open one, it counts as on "
        "hand and on order too, and you will order too little. Fill in its order number."
    )
    rows = {int(lines.sku[line]): (str(lines.names.rows[line]), lines.source) for line in twice}
    _warn_of_skus(histories, "receipt without an order", wording, rows)


def _check_repeated_block(lines: Lines) -> None:
    """As when exports overlap, or a shorter one is pasted over a longer one."""
    copies, originals = lines.table.repeated_lines()
    # In a block, each line is the copy of the line after the last one's original.
    follows = (np.diff(copies, prepend=-2) == 1) & (np.diff(originals, prepend=-2) == 1)
    starts = np.flatnonzero(~follows)
    lengths = np.diff(starts, append=len(copies))
    first, last = copies[starts], copies[starts + lengths - 1]
    # Two customers may buy the same few things on one day.
    spans_days, ends_table = np.abs(lines.day[first] - lines.day[last]) > 0, last == lines.count - 1
    is_block = lengths >= np.where(spans_days | ends_table, _SHORTEST_BLOCK, _LONG_BLOCK)
    is_block |= spans_days & ends_table
    repeats: Ints = copies[is_block.repeat(lengths) & lines.kept[copies]]
    if len(repeats) and lines.has(Field.ORDER_DATE, Field.DATE):
        rows = lines.names.rows[repeats]
        lines.warn(
            f"{counted(len(rows), 'line')} from row {rows[0]} to {rows[-1]} repeat earlier lines "
            "in every cell, and were counted twice. If exports overlap, or a shorter one was "
            "pasted over a longer one, delete them before you order."
        )
        wording = "some of its lines in {} repeat earlier ones."
        lines.report.warn(np.unique(lines.sku[repeats]), "repeated lines", wording, lines.source)


def _check_lines_lost(lines: Lines) -> None:
    lost, count = len(lines.lost), len(lines.lost) + np.count_nonzero(lines.kept)
    if lost > _MUCH_LOST * count:
        reason = mode(lines.lost.values())
        cure = " If a SKU stands only on the first line of its group, fill it down."
        lines.warn(
            f"{lost:,} of {count:,} lines were left out, most often for this reason: {reason}. "
            f"Levels rest on the others alone.{cure if reason == NO_SKU else ''}"
        )


def _check_lost_orders(histories: Histories, lines: Lines) -> None:
    """They are missing from the history. One that is open would be bought again."""
    for sku, lost, total, reason in lines.losses(lines.sku >= 0):
        if lost > _MUCH_LOST * total:
            wording = "Order lines left out: {} of {} ({})."
            lines.report.remark(sku, "lost order lines", wording, lost, total, reason)
    wording = (
        "row {} of {} was left out ({}) and may be an open order. It is not counted as on order: "
        "check it before you order."
    )
    rows = {
        int(lines.sku[line]): (str(lines.names.rows[line]), lines.source, lines.lost[line])
        for line in _may_be_open(lines, histories)
    }
    _warn_of_skus(histories, "lost open line", wording, rows)


def _may_be_open(lines: Lines, histories: Histories) -> Ints:
    """The recent lost lines with no receipt, where the order quantity rests on them."""
    orders, sku_list, lost = histories.orders, histories.listed, np.sort([*lines.lost]).astype(int)
    if not (len(lost) and lines.has(Field.ORDER_DATE)):
        return lost[:0]
    rests_on_them = ~np.isnan(sku_list.on_hand) & np.isnan(sku_list.on_order)
    lost = lost[np.isin(lines.sku[lost], np.flatnonzero(rests_on_them)) & ~lines.closed[lost]]
    table = lines.table.only(lost)
    last_days = np.fmax(orders.ordered, orders.ordered + orders.lead_time)
    latest = np.fmax.reduce(last_days, initial=np.nan)
    oldest = latest - STILL_EXPECTED * np.fmax.reduce(orders.lead_time, initial=np.nan)
    is_over = table.rough_days(lines.mapped.all(Field.ORDER_DATE)[0]) < oldest
    for index in lines.mapped.all(Field.RECEIPT_DATE):
        is_over |= table.rough_days(index) <= latest
    return lost[~is_over]


def _check_units(histories: Histories, all_lines: list[Lines]) -> None:
    """Boxes on order, added to pieces on hand, give a wrong order. "EA" and "pcs" are one unit."""
    units_of_sku: dict[int, dict[str, str]] = defaultdict(dict)
    for lines in all_lines:
        is_converted = any(column.unit == terms.PACKS for column in lines.mapped.columns.values())
        if is_converted or not lines.has(Field.UNIT_OF_MEASURE):
            continue
        column = lines.field(Field.UNIT_OF_MEASURE)
        for code, unit in enumerate(map(as_text, column.values)):
            measure = measure_of(unit)
            name = measure if measure in (PIECE, PACK) else unit.casefold()
            skus = lines.sku[(column.codes == code) & (lines.sku >= 0)] if unit else []
            for sku in np.unique(skus).tolist():
                units_of_sku[sku].setdefault(name, f"{shown(unit)} in {lines.source}")
    wording = (
        "its quantities are in different units, and were not converted: {}. Give the pack size, "
        'and the unit "packs" on the Mapping.'
    )
    mixed = {sku: units.values() for sku, units in units_of_sku.items() if len(units) > 1}
    figures = {sku: (" and ".join(units),) for sku, units in mixed.items()}
    _warn_of_skus(histories, "mixed units", wording, figures)


def _say_what_most_skus_share(histories: Histories) -> None:
    """What is said of most SKUs is true of the file, and must not hide among their notes."""
    sku_count = len(histories.skus)
    alike: dict[str, dict[int, str]] = defaultdict(dict)
    for sku, notes in histories.sku_notes.items():
        for note in (note for note in notes if note.kind in _FAULTS_OF_THE_FILE):
            alike[note.kind][sku] = note.text
    alike["no level"] = {sku: f"No level: {fault}" for sku, fault in histories.sku_faults.items()}
    for texts in alike.values():
        if len(texts) >= _FEWEST_SKUS_FOR_MOST and len(texts) > sku_count / 2:
            example = next(iter(texts.values()))
            share = f"{len(texts):,} of {sku_count:,} SKUs"
            histories.warnings.append(f"{share} have a note like this: {example}")
