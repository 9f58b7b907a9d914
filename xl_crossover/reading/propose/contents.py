"""What each table holds: the orders, their headers or receipts, the sales, or items."""

from collections.abc import Sequence

from xl_crossover import layout
from xl_crossover.errors import InputError
from xl_crossover.settings import both_names
from ..mapping import Content, Field
from ..mapping.decisions import UNREAD, asked, doubted, known, with_content
from ..tables.inputs import Slot
from ..tables.search import DEMAND, ORDERS, PLAINLY, SKUS
from ..values.cells import listed, shown
from ..words import vocabulary
from ..words.headings import STATED_DEMAND
from . import keys
from .draft import NAMED_ORDER_DATE, Draft
from .keys import OF_LINES_ONLY, is_a_ledger, receipts_link

_OUR_SHEETS = {ORDERS: layout.ORDERS_SHEET, DEMAND: layout.DEMAND_SHEET, SKUS: layout.SKUS_SHEET}
# The key of each one's usual names in the files of words, and the setting that may name its sheet.
_SHEETS = {ORDERS: "orders_sheet", DEMAND: "demand_sheet", SKUS: "skus_sheet"}
_SLOTS = {ORDERS: Slot.MAIN, DEMAND: Slot.DEMAND, SKUS: Slot.SKUS}
_SHOWN_BY = (
    (Content.ORDERS, (Field.SKU, Field.ORDER_DATE)),
    (Content.RECEIPTS, (Field.ORDER_NUMBER, Field.RECEIPT_DATE, Field.QUANTITY)),
    (Content.SALES, (Field.SKU, Field.DATE, Field.QUANTITY)),
)


class Contents:
    """Hands out the tables that the planner has not, each only once."""

    def __init__(self, drafts: Sequence[Draft]) -> None:
        self._drafts = drafts
        self._others_of_orders: list[Draft] = []  # such as their invoices, which are no demand

    def propose(self) -> None:
        for draft in self._unnamed() + self._free(Slot.WITH):
            shown_by = (content for content, fields in _SHOWN_BY if all(map(draft.has, fields)))
            if content := next(shown_by, None):
                self._take(draft, content, "By the columns that you pointed at.")
        for kind in (DEMAND, SKUS, ORDERS):
            self._take_meant_for(kind)
        ledger = self._take_partners()
        for draft in self._free(Slot.MAIN, Slot.WITH):
            is_stock = draft.has_stock() and not draft.is_called("demand_sheet")
            if is_stock or draft.has(Field.DEMAND, Field.LEAD_TIME):
                self._take(draft, Content.ITEMS)
            elif draft is not ledger and self._lists_further_orders(draft):
                self._take(draft, Content.ORDERS, "It lists purchase orders.")
        self._take_demand(ledger)
        self._take(ledger, Content.RECEIPTS, "It has the orders' numbers.")
        if not any(self._taken(Content.ITEMS, SKUS)):
            self._take(self._best(self._unnamed(), SKUS, PLAINLY), Content.ITEMS)
        for draft in self._free(Slot.WITH):
            is_bare = not (draft.has_dates() or draft.has_heading(vocabulary.ORDER_NUMBER))
            if draft.fit(SKUS) == PLAINLY or (is_bare and draft.item() is not None):
                self._take(draft, Content.ITEMS)
        for draft in self._free(Slot.WITH) + self._unnamed():
            self._doubt_if_wanted(draft)

    def _given_as(self, *slots: Slot) -> list[Draft]:
        return [draft for draft in self._drafts if draft.given.slot in slots]

    def _free(self, *slots: Slot) -> list[Draft]:
        drafts = (draft for draft in self._given_as(*slots) if draft.decision is UNREAD)
        return [draft for draft in drafts if draft.given.sheet_name not in draft.given.book.hidden]

    def _unnamed(self) -> list[Draft]:
        """Of the main input. In the template, each kind of table has its own sheet."""
        drafts = self._free(Slot.MAIN)
        return [] if drafts and drafts[0].given.book.is_template else drafts

    def _taken(self, content: Content, meant_for: str = "") -> list[Draft]:
        return with_content(self._meant_for(meant_for) if meant_for else self._drafts, content)

    def _take(self, draft: Draft | None, content: Content, why: str = "By its headings.") -> None:
        if draft is not None and draft.decision is UNREAD:
            draft.decision = known(content, why)

    def _is_sales(self, draft: Draft) -> bool:
        has_customers = draft.has_heading(vocabulary.CUSTOMER) and not _is_purchase(draft)
        return draft.content == Content.SALES or draft.is_called("demand_sheet") or has_customers

    def _meant_for(self, kind: str) -> list[Draft]:
        """The tables of the file or the sheet that is set aside for this kind, if one is."""
        slot = _SLOTS[kind] if self._given_as(_SLOTS[kind]) else Slot.MAIN
        drafts = self._given_as(slot)
        book, setting = drafts[0].given.book, _SHEETS[kind]
        name = getattr(drafts[0].table.settings, setting, None)
        if name and not book.find(name) and len(book.sheet_names) > 1:
            raise InputError(
                f"{book.name} has no sheet {shown(name)}, which {both_names(setting)} names. Its "
                f"sheets are {listed(book.sheet_names, most=20)}."
            )
        if sheet := book.find(name or (_OUR_SHEETS[kind] if book.is_template else "")):
            return [draft for draft in drafts if draft.given.sheet_name == sheet]
        return drafts if slot != Slot.MAIN else []

    def _take_meant_for(self, kind: str) -> None:
        meant = self._meant_for(kind)
        content = {ORDERS: Content.ORDERS, DEMAND: Content.SALES, SKUS: Content.ITEMS}[kind]
        if meant and getattr(meant[0].table.settings, _SHEETS[kind], None):
            # The flag overrides the Mapping.
            for draft in {*meant, *self._taken(content)} - {*self._taken(content, kind)}:
                draft.decision = UNREAD
        is_said = any(draft.content != Content.IGNORED for draft in meant)
        if is_said or (kind != SKUS and self._taken(content)):
            return
        options = [draft for draft in meant if draft.decision is UNREAD]
        if kind == ORDERS:
            self._take_orders(options if meant else self._unnamed(), must=bool(meant))
        elif best := self._best(options, kind) or _longest(options):
            content = _as_demand(best) if kind == DEMAND else content
            self._take(best, content, "By where it was given.")

    def _best(self, options: Sequence[Draft], kind: str, least: int = 0) -> Draft | None:
        """By these merits, the weightiest first. A tie is for the planner to settle."""
        merits = {}
        for draft in options:
            called = [other for other in _SHEETS if draft.is_called(_SHEETS[other])]
            merit = draft.fit(kind) + (1 if kind in called else -1 if called else 0)
            is_ours = draft.given.sheet_name == _OUR_SHEETS[kind]
            # Dated lines come before a list of items, and that before customers' orders.
            buys = kind == ORDERS and not draft.has_heading(vocabulary.CUSTOMER)
            is_dated = buys and draft.has_heading(vocabulary.ORDER_DATE)
            if draft.fit(kind) and merit >= least:
                merits[draft] = (draft.item() is not None, merit, is_ours, buys, is_dated)
        best = [draft for draft, merit in merits.items() if merit == max(merits.values())]
        if len(best) > 1:
            names = listed(draft.name for draft in best)
            for draft in best:
                draft.decision = asked(Content.IGNORED, f"These all look like the {kind}: {names}.")
        return best[0] if best else None

    def _take_orders(self, options: list[Draft], must: bool) -> None:
        """Lines with both their dates, else lines that other tables join, else an item list."""
        if not any(draft.fit(ORDERS) == PLAINLY and draft.has_both_dates() for draft in options):
            lines = filter(self._may_be_order_lines, options + self._free(Slot.WITH))
            for draft in sorted(lines, key=self._merit_as_lines, reverse=True):
                if self._receipts_of(draft) or self._header_of(draft, Content.ORDER_HEADERS):
                    return self._take(draft, Content.ORDERS, "Other tables have its order numbers.")
        best = self._best(options, ORDERS)
        is_unread = all(draft.content == Content.IGNORED for draft in self._given_as(Slot.MAIN))
        if best is None and (must or is_unread):
            called = [draft for draft in options if draft.is_called("orders_sheet")]
            best = _longest(called or list(filter(Draft.is_item_list, options)) or options)
        if best is not None:
            self._take(best, Content.ITEMS if best.is_item_list() else Content.ORDERS)

    def _may_be_order_lines(self, draft: Draft) -> bool:
        is_other = draft.has_periods() or draft.has_stock() or self._is_sales(draft)
        return draft.item() is not None and not is_other

    def _merit_as_lines(self, draft: Draft) -> tuple[bool, ...]:
        return (
            draft.has_heading(*vocabulary.QUANTITIES),
            not draft.lists_movements(),
            draft.receipt_date() is None,
            not draft.is_called("receipts_sheet"),
            draft.is_called("orders_sheet"),
            draft.has_heading(vocabulary.ORDERED_QUANTITY),
            not draft.has_dates(),
            _is_purchase(draft),
        )

    def _take_partners(self) -> Draft | None:
        """The orders' headers and receipts. If the receipts are in a ledger, gives that."""
        orders = next(iter(self._taken(Content.ORDERS)), None)
        if orders is None:
            return None
        lines = self._with_header(orders, Content.ORDER_HEADERS)
        best = self._receipts_of(lines)
        for draft, is_ledger in best.items():
            if is_ledger:
                return draft
            self._with_header(draft, Content.RECEIPT_HEADERS)
            self._take(draft, Content.RECEIPTS, f"It has the order numbers of {orders.name}.")
        if not best and lines.receipt_date() is None:
            self._with_header(lines, Content.RECEIPT_HEADERS)
        for draft in self._unnamed():
            may_mislead = draft.fit(DEMAND) and not self._is_sales(draft)
            link = receipts_link(draft, lines) if may_mislead else None
            if link and not is_a_ledger(draft, lines, link):
                self._others_of_orders.append(draft)
        return None

    def _receipts_of(self, lines: Draft) -> dict[Draft, bool]:
        """The likeliest, each with whether it is a ledger. A plain list of receipts comes first."""
        if (given := self._taken(Content.RECEIPTS)) or lines.order_date() is None:
            return dict.fromkeys(given, False)
        options, merits = self._free(Slot.WITH), {}
        if not lines.has_both_dates():
            options += self._free(Slot.MAIN) + self._taken(Content.SALES)
        for draft in (draft for draft in options if draft.name != lines.name):
            has_lines = draft.columns or draft.has_heading(*OF_LINES_ONLY, vocabulary.ITEM_CODE)
            if draft.has_periods() or draft.has_stock() or not has_lines:
                continue
            dated = draft
            if not draft.has_dates():
                dated = self._with_header(draft, Content.RECEIPT_HEADERS, takes_it=False)
            link = None if dated.date_of_receipts() is None else receipts_link(dated, lines)
            if link and not keys.comes_first(dated, lines, link):
                is_ledger = is_a_ledger(dated, lines, link)
                is_named = dated.receipt_date() is not None
                if is_ledger or not self._is_sales(draft):
                    merits[draft] = not is_ledger, is_named, draft.is_called("receipts_sheet")
        most = max(merits.values(), default=None)
        return {draft: not merit[0] for draft, merit in merits.items() if merit == most}

    def _header_of(self, lines: Draft, content: Content) -> Draft | None:
        if given := self._taken(content):
            return given[0]
        for header in self._free(Slot.MAIN, Slot.WITH):
            may_be = header.name != lines.name and self._may_head(header, lines, content)
            link = keys.header_link(lines, header) if may_be else None
            # A log of remarks on the orders has their numbers too, and must not stop the plan.
            is_needed = header.given.slot == Slot.WITH or lines.order_date() is None
            if link and (is_needed or len(header.texts(link[1]).values) == len(header.table.rows)):
                return header
        return None

    def _may_head(self, header: Draft, lines: Draft, content: Content) -> bool:
        if content == Content.SALES_HEADERS:
            return header.has_dates() and (header.given.slot == Slot.WITH or not lines.has_dates())
        if self._is_sales(header):
            return False
        has_come = not (header.receipt_date() is None or header.has_heading(vocabulary.ORDER_DATE))
        is_of_receipts = has_come or header.is_called("receipts_sheet")
        if content == Content.RECEIPT_HEADERS:
            return header.has_dates() and (is_of_receipts or not lines.has_dates())
        return not is_of_receipts and (header.given.slot == Slot.WITH or header.has_dates())

    def _with_header(self, lines: Draft, content: Content, takes_it: bool = True) -> Draft:
        """A copy of the lines that is joined to such a header, if there is one."""
        header = self._header_of(lines, content)
        if header is None:
            return lines
        self._take(header if takes_it else None, content, f"It has the numbers of {lines.name}.")
        lines, header = lines.copy(), header.copy()
        keys.link_header(lines, header, content)
        return keys.as_one_table(lines, [header])

    def _lists_further_orders(self, draft: Draft) -> bool:
        """Beside an item list or a history of orders."""
        has_lines = draft.item() is not None and draft.has_heading(*vocabulary.QUANTITIES)
        if not has_lines or self._is_sales(draft):
            return False
        if draft.is_called("open_orders_sheet"):
            return True
        is_dated = draft.has_heading(NAMED_ORDER_DATE, vocabulary.PLANNED_DATE)
        is_numbered = draft.has_heading(vocabulary.PO_NUMBER) or (_is_purchase(draft) and is_dated)
        are_orders = draft.has_both_dates() or (is_numbered and draft.date_of_receipts() is None)
        is_wanted = draft.given.slot == Slot.WITH or not self._taken(Content.ORDERS)
        return is_wanted and are_orders

    def _has_demand(self) -> bool:
        return bool(self._taken(Content.SALES) or self._taken(Content.ITEMS, DEMAND))

    def _take_demand(self, ledger: Draft | None) -> None:
        if not self._has_demand() and (best := self._likeliest_demand(ledger)):
            self._take(best, _as_demand(best))
        for sales in self._taken(Content.SALES)[:1]:
            self._with_header(sales, Content.SALES_HEADERS)

    def _likeliest_demand(self, ledger: Draft | None) -> Draft | None:
        options = [d for d in self._unnamed() if d not in (ledger, *self._others_of_orders)]
        if best := self._best(options, DEMAND, PLAINLY) or ledger:
            return best
        further = [draft for draft in self._free(Slot.WITH) if not _is_purchase(draft)]
        for draft in further:
            if draft.fit(DEMAND) == PLAINLY:
                return draft
        for draft in options + further:
            is_undated = draft.has_heading(vocabulary.DEMAND_QUANTITY) and not draft.has_dates()
            if is_undated and self._header_of(draft, Content.SALES_HEADERS):
                return draft
        return None

    def _doubt_if_wanted(self, draft: Draft) -> None:
        """A further file was given to be used. A sheet may be the sales, under unknown headings."""
        of_its_file = [other for other in self._drafts if other.given.book is draft.given.book]
        is_plain = PLAINLY in (draft.fit(ORDERS), draft.fit(DEMAND))
        is_more = any(draft.headings == sales.headings for sales in self._taken(Content.SALES))
        if draft.given.slot == Slot.WITH and is_more:
            self._take(draft, Content.SALES)
        elif draft.given.slot == Slot.WITH and all(own.decision is UNREAD for own in of_its_file):
            why = "What it holds is not known. Headers and receipts need order numbers and a date."
            draft.decision = asked(Content.IGNORED, f"{why} {draft.table.listing()}")
        elif (is_plain or self._may_be_the_sales(draft)) and draft not in self._others_of_orders:
            why = "It may hold orders or sales, but is not used."
            draft.decision = doubted(Content.IGNORED, why)

    def _may_be_the_sales(self, draft: Draft) -> bool:
        if self._has_demand() or any(map(Draft.has_periods, self._taken(Content.ITEMS))):
            return False
        items = [d.texts(i) for d in self._taken(Content.ORDERS) if (i := d.item()) is not None]
        has_items = any(draft.column_with(column) is not None for column in items)
        return draft.is_called("demand_sheet") or bool(has_items and draft.other_dates())


def _is_purchase(draft: Draft) -> bool:
    return draft.has_heading(vocabulary.SUPPLIER, vocabulary.PO_NUMBER)


def _as_demand(draft: Draft) -> Content:
    states_it = draft.has_heading(STATED_DEMAND) or draft.has(Field.DEMAND)
    is_list = draft.has_periods() or (states_it and not (draft.has_dates() or draft.other_dates()))
    return Content.ITEMS if is_list and not draft.table.settings.demand_date else Content.SALES


def _longest(drafts: Sequence[Draft]) -> Draft | None:
    return max(drafts, key=lambda draft: len(draft.table.rows), default=None)
