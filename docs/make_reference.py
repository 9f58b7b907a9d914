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
  per SKU; any other column with that many rows is then per SKU too. A function that returns a table
  takes one SKU.
- A column of levels or service levels spills a result for each.
- Blanks and a heading are skipped, and so are a block's row of headings and column of names. Codes
  that are numbers would be read as data, so leave them out of the selection.
- Numbers stored as text count. Other text, or an error cell, is an error. One bad row fails a whole
  block and is named; `CROSSOVER_PLAN` carries on past it.
- An optional argument that points at a blank cell counts as omitted.
- `SIGMA_` functions give standard deviations, in review periods.
- A failure is an Excel error. **Explain the error** on the ribbon gives its cause. From Python,
  `xl_crossover.udfs` returns the code and the cause as text.
"""


def signature(function: Declaration) -> str:
    names = (f"[{each.name}]" if each.optional else each.name for each in function.arguments)
    return f"{function.name}({', '.join(names)})"


def section(function: Declaration) -> str:
    example = function.example
    formula = str(example.call)
    if example.cell:
        formula = f"INDEX({formula}, {example.cell[0]}, {example.cell[1]})"
    arguments = "".join(f"| `{each.name}` | {each.help} |\n" for each in function.arguments)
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
