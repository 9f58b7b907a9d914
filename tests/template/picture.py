"""Draws the README's picture of the One SKU sheet: python -m tests.template.picture"""

import subprocess
import tempfile
from pathlib import Path

from tests.writing.libreoffice import convert

ROOT = Path(__file__).parents[2]
TEMPLATE = ROOT / "workbook" / "xl-crossover-template.xlsx"


def draw(picture):
    with tempfile.TemporaryDirectory() as name:
        pdf = convert(TEMPLATE, "pdf", Path(name))
        pages = subprocess.check_output(["pdftotext", pdf, "-"], text=True).split("\f")
        page = str(1 + next(at for at, text in enumerate(pages) if "Pick a SKU" in text))
        png = subprocess.check_output(
            ["pdftoppm", "-png", "-r", "170", "-f", page, "-l", page, pdf]
        )
    without_footer = ["-gravity", "south", "-chop", "0x9%"]
    margin = ["-trim", "+repage", "-bordercolor", "white", "-border", "20"]
    command = ["convert", "-", *without_footer, *margin, "-strip", "-dither", "None"]
    subprocess.run([*command, "-colors", "128", picture], input=png, check=True)


if __name__ == "__main__":
    draw(ROOT / "docs" / "template.png")
