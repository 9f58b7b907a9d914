"""What calamine does not tell about a workbook, found by a quick look at the file itself.

Calamine gives an error cell, and a formula saved without its result, as an empty cell, which in a
receipt column would mean an open order. It does not say which date system plain numbers are in.
And it fills the whole rectangle around a sheet's cells, so the extent is checked beforehand.
"""

import posixpath
import zipfile
from typing import Protocol
from xml.etree import ElementTree

Errors = dict[tuple[int, int], str]  # the name of the error, by row and column from 0


class Scanner(Protocol):
    date1904: bool

    def errors(self, sheet: int, source: str) -> Errors:
        """The error cells of the sheet in this position. Refuses one that is over the limits."""


def related_parts(package: zipfile.ZipFile, part: str) -> dict[str, str]:
    """The parts that an Office part refers to, by the id of the relationship."""
    folder, file = posixpath.split(part)
    listing = ElementTree.fromstring(package.read(posixpath.join(folder, "_rels", f"{file}.rels")))
    names = {name.lower().replace("\\", "/"): name for name in package.namelist()}
    paths = {
        each.attrib["Id"]: posixpath.normpath(posixpath.join(folder, each.attrib["Target"]))
        for each in listing
    }
    return {key: names.get(path.lstrip("/").lower(), path) for key, path in paths.items()}
