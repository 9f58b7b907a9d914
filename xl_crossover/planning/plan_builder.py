"""Putting the plan together: first every figure, then the words."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from xl_crossover.arrays import Floats
from xl_crossover.histories import Histories
from xl_crossover.notes import Severity
from xl_crossover.planning import explanation
from xl_crossover.planning.figures import Figures, calculate
from xl_crossover.planning.ordering import Stock, by_importance, list_actions, study_stock
from xl_crossover.planning.plan import COLUMNS, CROSSING, Plan, numbers_or_none
from xl_crossover.planning.sku_details import sku_details
from xl_crossover.planning.suppliers import crossing_verdicts, list_suppliers
from xl_crossover.planning.track_record import TrackRecord
from xl_crossover.planning.track_record.replays import replay_levels
from xl_crossover.planning.track_record.trial import run_trial
from xl_crossover.planning.trade_off import weigh_trade_off


def build_plan(histories: Histories, with_track_record: bool, may_be_empty: bool) -> Plan:
    figures = calculate(histories)
    with ThreadPoolExecutor(1) as meanwhile:
        trial = meanwhile.submit(lambda: run_trial(figures) if with_track_record else TrackRecord())
        trade_off = weigh_trade_off(figures)
        stock = study_stock(figures)
        ranking = by_importance(figures, stock)
        columns = {key: numbers_or_none(array) for key, array in _numbers(figures, stock).items()}

    notes = explanation.explain(figures, stock, trade_off)
    sku_notes = notes.by_sku()
    if not may_be_empty:
        explanation.refuse_empty_plan(figures, sku_notes)
    texts = {
        "sku": histories.skus,
        "description": figures.histories.listed.description,
        "crossing": np.take(CROSSING, crossing_verdicts(figures)).tolist(),
        "confidence": explanation.confidence_grades(figures, notes),
        "notes": [" ".join([note.text for note in own]) for own in sku_notes],
    }
    columns |= {key: [text or None for text in column] for key, column in texts.items()}
    warnings = [note.sentence for note in notes.of_plan if note.severity is Severity.WARNING]
    return Plan(
        columns={column.key: columns[column.key] for column in COLUMNS},
        notes=[note.sentence for note in notes.of_plan if note.severity is Severity.REMARK],
        warnings=histories.warnings + warnings,
        left_out=histories.left_out + explanation.lines_left_out(figures),
        reading_notes=histories.notes,
        mapping=histories.mapping,
        by_importance=ranking,
        actions=list_actions(figures, stock, ranking, sku_notes, notes.reasons_by_sku()),
        track_record=trial.result(),
        trade_off=trade_off,
        day=figures.day,
        general_notes=notes.of_plan,
        suppliers=partial(list_suppliers, figures),
        sku_details=partial(sku_details, figures, stock),
    )


def _numbers(figures: Figures, stock: Stock) -> dict[str, Floats]:
    """The plan's columns of numbers, by key."""
    level, textbook, targets = figures.level, figures.textbook, figures.targets
    current, cost = figures.histories.listed.current_level, figures.histories.listed.unit_cost
    lead, rate, review_days = figures.lead, figures.demand.rate, figures.review.days
    replay = replay_levels(figures, np.array([level, textbook]))
    return {
        "base_stock": level,
        "safety_stock": figures.safety_stock,
        "textbook_base_stock": textbook,
        "units_freed_vs_textbook": textbook - level,
        "money_freed_vs_textbook": (textbook - level) * cost,
        "current_level": current,
        "units_freed_vs_current": current - level,
        "money_freed_vs_current": (current - level) * cost,
        "service_level": np.where(targets.is_fill_rate, np.nan, targets.share),
        "fill_rate": np.where(targets.is_fill_rate, targets.share, np.nan),
        "review_days": figures.review.days,
        "orders": figures.orders.rows.counts.astype(float),
        "open_orders": figures.orders.open_count,
        "lead_time_mean_days": lead.shown.mean,
        "lead_time_sd_days": np.sqrt(lead.shown.variance),
        "crossover_rate": lead.crossover_rate,
        "sigma_n": np.sqrt(lead.supply.effective_variance) / review_days,
        "demand_mean": rate.mean * review_days,
        "demand_sd": np.sqrt(rate.variance * review_days),
        "demand_forecast": figures.demand_forecast,
        "replay_service": replay.service[0],
        "replay_stock": replay.stock[0],
        "textbook_replay_service": replay.service[1],
        "textbook_replay_stock": replay.stock[1],
        "inventory_position": stock.position,
        "reorder_point": figures.reorder_point,
        "order_quantity": stock.order,
        "order_value": stock.order * cost,
    }
