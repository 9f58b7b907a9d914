"""Takes the README's picture of the template, live in Calc: python -m tests.calc.screenshot

Beyond what the tests need, it takes ImageMagick and, for the looks, libreoffice-gtk3.
"""

import subprocess
from contextlib import contextmanager

from tests.calc.account import ROOT, new_account
from tests.calc.office import running_calc

WIDTH = 1500


@contextmanager
def template_in_calc():
    """Gives a new user's account, and their Calc with the template open."""
    with new_account() as account:
        account.environment["SAL_USE_VCLPLUGIN"] = "gtk3"
        for command in (["install"], ["template", "template.xlsx"]):
            status, printed = account.command(*command)
            assert status == 0, printed
        with running_calc(account) as calc:
            calc.open(account.home / "template.xlsx")
            yield account, calc


def take(account, calc, cell, picture, height, zoom=100):
    """The window, with `cell` selected."""
    calc.select(cell)
    calc.evaluate('setattr(document.CurrentController, "ShowPageBreaks", False)')
    calc.evaluate(f'setattr(document.CurrentController, "ZoomValue", {zoom})')
    # With no window manager, GTK cannot size its own window.
    window = ["search", "--onlyvisible", "--name", "LibreOffice Calc"]
    account.start("xdotool", *window, "windowsize", str(WIDTH), str(height)).wait()
    calc.pose(WIDTH, height, 2)  # seconds, for the timers that redraw charts
    display = account.environment["DISPLAY"]
    screen = subprocess.check_output(["import", "-display", display, "-window", "root", "ppm:-"])
    small = ["-trim", "+repage", "-strip", "+dither", "-colors", "128"]
    subprocess.run(["convert", "-", *small, f"PNG8:{picture}"], input=screen, check=True)


if __name__ == "__main__":
    with template_in_calc() as (account, calc):
        calc.put("One SKU.B2", [["DEMO-101"]])
        take(account, calc, "One SKU.E26", ROOT / "docs" / "calc.png", height=990)
