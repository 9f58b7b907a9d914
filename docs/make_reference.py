"""Writes functions.md from the declarations: python -m docs.make_reference"""

from pathlib import Path

from xl_crossover import udfs
from xl_crossover.udfs.declaration import Declaration

PAGE = Path(__file__).with_name("functions.md")
INTRODUCTION = """\
<!-- Generated from xl_crossover/udfs by `python -m docs.make_reference`. Do not edit. -->

# Function reference

[The guide](guide.md) says which function to use. Equation numbers are the paper's; see
[Method](method.md). Every example is run as a test and by the ribbon's Self-test. Dates in examples
are serial numbers: 45663 is 6 January 2025.

## Rules for all functions

- One row or one column is one history. A block is one SKU per row, and the result spills one row
  per SKU; any other column with that many rows is then per SKU too. A SKU's result is the same
  alone and in a block. A function that returns a table takes one SKU.
- A column of levels or service levels spills a result for each. In Excel 2016 and 2019 nothing
  spills: select cells for the whole result, and enter the formula with Ctrl+Shift+Enter. In
  [LibreOffice Calc](calc.md), Enter is enough.
- A heading is skipped, and so are a block's row of headings and column of names. Headings may be
  periods, such as `Jan-25`, `2025-01` or real dates, oldest or newest first. Codes that are numbers
  would be read as data, so leave them out of the selection.
- A year above a history, such as 2024, is skipped if it is far from the other figures. So is a
  total. The total of a few small sales cannot be told from a sale, so leave that out.
- Numbers stored as text count. Other text, or an error cell, is an error. One bad row fails a whole
  block and is named; `CROSSOVER_PLAN` carries on past it.
- An optional argument that points at a blank cell counts as omitted.
- `SIGMA_` functions give standard deviations, in review periods.
- Whole columns are fine: a range of over 2,000 rows or columns is cut after the last filled one.
  A range of several areas, `(A1:A9,C1:C9)`, is refused. Dates follow the workbook's date system.
- A failure is a real error, so `IFERROR` works. An error in an argument is passed on, `#SPILL!` and
  other new ones as `#VALUE!`. **Explain the error** gives the cause. From Python,
  `xl_crossover.udfs` returns the code and the cause as text.
- In Excel, the Function Wizard shows no preview for over about 2,000 cells. A cell of a spill holds
  255 characters, so write a longer `FREQ_TABLE` for one SKU and fill it down.

## Formulas and the plan

`BASESTOCK`, `REORDER_POINT`, `DEMAND_FORECAST` and `ORDER_QUANTITY` give the plan's figures for a
list of one SKU. In a longer list the plan knows more: it takes the day of the export from all SKUs
(give that day as `as_of`), weighs split deliveries by their quantities, and borrows from the
supplier's other SKUs where a history is thin. Only the plan finds closures, stock-outs and a
change of supplier. The level is for now: it changes as demand is added.

A cell has no room for a warning, so these slips are errors that name the place:

| In the cells | Example |
|---|---|
| A filler in place of a date | 9999-12-31, or the 0 that a lookup returns for a blank |
| A mistyped year | A receipt in 2052 for an order of 2025 |
| Dates or week numbers among the figures | Week and Quantity columns given together as `demand` |
| SKUs side by side in columns | Use `TRANSPOSE`. Four or more of like size may pass unnoticed |
| Eight or more similar rows of 2 or 3 figures | If each row is a SKU, select their names as well |
| A date in the wrong argument | `as_of` where `demand_period` belongs |
| Text for the first SKU in a column | "tbc" above 100, beside two SKUs |
| Blanks for no sale, then many more | These could be periods with no sale, or still to come |
| One number in a range of blanks | It could be a mean, or one sale among periods of none |

A receipt dated in the future counts as still open, and an order dated in the future is not counted.
A long delay in the past counts, and raises the level. A receipt typed a year late looks the same:
`LEAD_TIMES` shows each line's days.

### Blanks and returns in demand

| Cells | `BASESTOCK` and the like read | The paper's functions read |
|---|---|---|
| 4, blank, 6 | 4, 0, 6: with no zeros, a blank is zero, once the item existed | 4, 6 |
| 4, blank, 0, 6 | 4, unknown, 0, 6 | 4, 0, 6 |
| 4, 6, blank, blank | 4, 6: the rest has not come yet. Type 0 if nothing was sold | 4, 6 |
| 4, -1, 6 | A period of net returns | An error |

### The notes of `CROSSOVER_PLAN`

A cell of a spill holds 255 characters. Without `columns`, notes take one or two columns and are cut
beyond that, so that the spill does not grow into your own cells. With `notes` in `columns` they
take as many columns as they need.
"""


def signature(function: Declaration) -> str:
    names = (f"[{taken.name}]" if taken.optional else taken.name for taken in function.arguments)
    return f"{function.name}({', '.join(names)})"


def section(function: Declaration) -> str:
    example = function.example
    formula = str(example.call)
    if example.cell:
        formula = f"INDEX({formula}, {example.cell[0]}, {example.cell[1]})"
    arguments = "".join(f"| `{taken.name}` | {taken.help} |\n" for taken in function.arguments)
    return (
        f"## {function.name}\n\n`{signature(function)}`\n\n{function.help}\n\n"
        f"| Argument | Meaning |\n|---|---|\n{arguments}\n"
        f"{example.question}\n\n    ={formula}\n\ngives `{example.answer}`.\n"
    )


def page() -> str:
    names = sorted(udfs.DECLARATIONS)
    index = ", ".join(f"[{name}](#{name.lower()})" for name in names)
    sections = (section(udfs.DECLARATIONS[name]) for name in names)
    return "\n".join([INTRODUCTION, f"## Index\n\n{index}\n", *sections])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
