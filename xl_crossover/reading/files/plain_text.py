"""A long text file to a sheet with numpy, several times quicker than the csv module.

It gives the same cells as the csv module, and declines a file that needs more care: one with a
quotation mark out of place, a line end inside a cell, or a zero byte. No Python object is made
for a cell: it is compared as a few 64-bit words, each holding eight of its bytes.
"""

import codecs

import numpy as np
from numpy.typing import NDArray

from xl_crossover.reading.files.sheet import Sheet
from xl_crossover.reading.limits import check_extent
from xl_crossover.reading.values.cells import distinct, is_blank

_LINE_FEED, _QUOTE = b'\n"'
_BYTES_AT_A_TIME = 1 << 18  # few enough to stay in the processor's cache

_WORD_BYTES = 8
# Longer cells are prose, for which Python's own dict is as quick.
_LONGEST_COMPARED = 6 * _WORD_BYTES
# By the number of a word's bytes that belong to the cell.
_MASKS = np.array([(1 << 8 * count) - 1 for count in range(_WORD_BYTES + 1)], dtype=np.uint64)
# 2**64 over the golden ratio, as in Knuth's multiplicative hashing.
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)

# Enough for the largest file that is accepted, in half the memory.
Positions = NDArray[np.int32]


def read_plain_text(name: str, data: bytes, delimiter: str) -> Sheet | None:
    """`data` is UTF-8."""
    if b"\0" in data:
        return None
    data = data.removeprefix(codecs.BOM_UTF8)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data += (b"" if data[-1:] in b"\n" else b"\n") + bytes(_LONGEST_COMPARED)
    found = _cell_bounds(data, ord(delimiter))
    if found is None:
        return None
    bounds, first_cells = found
    widths = np.diff(first_cells)
    is_empty_line = bounds[first_cells[1:]] - bounds[first_cells[:-1]] == 1
    widths[is_empty_line] = 0
    check_extent(name, len(widths), int(widths.max(initial=0)))

    codes = np.zeros((len(widths), widths.max(initial=0)), np.int32, order="F")
    values: list[str | None] = [None]
    for column in range(codes.shape[1]):
        rows = slice(None) if column < widths.min() else np.flatnonzero(widths > column)
        starts, ends = (bounds[column + side :][first_cells[:-1][rows]] for side in (0, 1))
        starts += 1
        texts, positions = _distinct_cells(data, starts, ends)
        if '"' in (joined := "\n" + "\n".join(texts)) or "\n " in joined:
            texts, merged = distinct(map(_unquoted, texts))
            positions = merged[positions].astype(np.int32)
        codes[rows, column] = positions + len(values)
        values += texts
    # A text that starts with a letter or a digit is not blank, so few need a closer look.
    blank = ~np.strings.isalnum(np.array(["", *values[1:]], dtype="U1"))
    blank[blank] = [is_blank(values[at]) for at in np.flatnonzero(blank).tolist()]
    return Sheet(name, values, codes, blank, delimiter=delimiter)


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if cell.startswith('"') else cell.lstrip(" ")


def _cell_bounds(data: bytes, delimiter: int) -> tuple[Positions, Positions] | None:
    """Cell i lies between bounds i and i + 1. Also each line's first cell, then the cell count."""
    text = np.frombuffer(data, np.uint8)[:-_LONGEST_COMPARED]
    bounds, first_cells = [np.array([-1], np.int32)], [np.zeros(1, np.int32)]
    start = cell_count = 0
    while start < len(text):
        stop = data.find(b"\n", start + _BYTES_AT_A_TIME) + 1 or len(text)
        lines = text[start:stop]
        ends = np.flatnonzero((lines == delimiter) | (lines == _LINE_FEED))
        if data.find(b'"', start, stop) >= 0:
            quotes = np.flatnonzero(lines == _QUOTE)
            # A doubled mark inside a cell closes a quotation and opens the next. Before the very
            # first byte comes the last, which is a line feed too.
            outside = np.concatenate([lines[quotes[::2] - 1], lines[quotes[1::2] + 1]])
            in_place = (outside == delimiter) | (outside == _LINE_FEED) | (outside == _QUOTE)
            is_quoted = np.searchsorted(quotes, ends) % 2 == 1
            if not in_place.all() or (lines[ends[is_quoted]] == _LINE_FEED).any():
                return None
            ends = ends[~is_quoted]
        line_ends = np.flatnonzero(lines[ends] == _LINE_FEED).astype(np.int32)
        first_cells.append(cell_count + 1 + line_ends)
        bounds.append((ends + start).astype(np.int32))
        start, cell_count = stop, cell_count + len(ends)
    return np.concatenate(bounds), np.concatenate(first_cells)


def _distinct_cells(data: bytes, starts: Positions, ends: Positions) -> tuple[list[str], Positions]:
    """The texts, and each cell's position among them.

    `data` is UTF-8 with no zero byte, but for _LONGEST_COMPARED of them at its end. No cell has a
    line feed.
    """
    lengths = ends - starts
    longest = int(lengths.max())
    if longest > _LONGEST_COMPARED:
        spans = map(slice, starts.tolist(), ends.tolist())
        cells, codes = distinct(map(data.__getitem__, spans))
        return b"\n".join(cells).decode().split("\n"), codes.astype(np.int32)

    word_at = np.ndarray(len(data) - _WORD_BYTES + 1, "<u8", data, strides=(1,))
    words = [word_at[offset:][starts] for offset in range(0, max(longest, 1), _WORD_BYTES)]
    for at in range(lengths.min() // _WORD_BYTES, len(words)):  # those that reach past a cell's end
        words[at] &= _MASKS.take(lengths - at * _WORD_BYTES, mode="clip")
    example = _examples(words)
    examples = np.flatnonzero(example == np.arange(len(example), dtype=np.int32))
    position = np.empty(len(example), np.int32)
    position[examples] = np.arange(len(examples))
    line_feeds = np.full(len(examples), _LINE_FEED, np.uint64)
    padded = np.stack([*(word[examples] for word in words), line_feeds], axis=1, dtype="<u8")
    return padded.tobytes().translate(None, b"\0").decode().split("\n")[:-1], position[example]


def _examples(words: list[NDArray[np.uint64]], attempt: int = 0) -> Positions:
    """For each cell, the one cell that stands for all those equal to it.

    Cells are thrown into a hash table, and one stays in each slot. Those that equal it are done,
    and the others are thrown again with another hash, so a collision never merges two texts.
    """
    hashes, bits = np.full(len(words[0]), attempt, np.uint64), len(words[0]).bit_length()
    for word in words:
        hashes ^= word
        hashes *= _MULTIPLIER
        hashes ^= hashes >> 32
    hashes *= _MULTIPLIER
    hashes >>= 64 - bits
    slots, table = hashes.view(np.int64), np.empty(1 << bits, np.int32)
    table[slots[::-1]] = np.arange(len(slots), dtype=np.int32)[::-1]
    example = table[slots]
    del hashes, slots, table  # to make room for the next attempt
    differs = np.flatnonzero(np.logical_or.reduce([word != word[example] for word in words]))
    if len(differs):
        example[differs] = differs[_examples([word[differs] for word in words], attempt + 1)]
    return example
