"""Kernels that turn the bytes of .frd, .inp and .dat files into numbers.

Each stays within the `end` that it is given, whatever the bytes are. What is no number is NaN, or
-1 for an integer.
"""

from typing import Any

import numpy as np

from weldscreen.support.arrays import Array
from weldscreen.support.jit import inlined, kernel

TAB, NEWLINE, RETURN, BLANK, PLUS, COMMA, MINUS, POINT, ZERO = b"\t\n\r +,-.0"
POWERS = 10.0 ** np.arange(309)
NUMBER, EMPTY, WORD = 0, 1, 2
FRD_NODES = np.array([0, 8, 6, 4, 20, 15, 10, 3, 6, 4, 8, 2, 3])  # by .frd element type


@inlined
def _digit(data: Array, at: int, end: int) -> int:
    value: Any = np.int64(data[at]) - ZERO if at < end else -1
    return value if 0 <= value <= 9 else -1


@inlined
def _number(data: Array, at: int, end: int, packed: bool) -> tuple[float, int]:
    """A Fortran real (1.5, 1.D3, 1.5-100) after any blanks, and the place after it.

    `packed` numbers may touch: each has an exponent, of two digits or of three.
    """
    while at < end and data[at] == BLANK:
        at += 1
    negative = at < end and data[at] == MINUS
    if negative or (at < end and data[at] == PLUS):
        at += 1
    mantissa, power, digits, fraction = 0, 0, 0, False
    while at < end:
        digit = _digit(data, at, end)
        if digit >= 0:
            digits += 1
            if mantissa < 10**17:
                mantissa = 10 * mantissa + digit
                power -= fraction
            else:
                power += not fraction
        elif data[at] == POINT and not fraction:
            fraction = True
        else:
            break
        at += 1
    letter = at < end and (data[at] | 32 == 101 or data[at] | 32 == 100)  # E or D
    if digits == 0 or (packed and not letter):
        return np.nan, at
    at += letter
    signed = at < end and (data[at] == MINUS or data[at] == PLUS)
    if letter or signed:
        sign = -1 if signed and data[at] == MINUS else 1
        at += signed
        exponent = width = 0
        while width < 3 and _digit(data, at, end) >= 0:
            if packed and width == 2 and at + 1 < end and data[at + 1] == POINT:
                break
            exponent = 10 * exponent + _digit(data, at, end)
            at, width = at + 1, width + 1
        if width < (2 if packed else 1):
            return np.nan, at
        power += sign * exponent
    value = (
        mantissa * POWERS[min(power, 308)] if power >= 0 else mantissa / POWERS[min(-power, 308)]
    )
    return -value if negative else value, at


@inlined
def _integer(data: Array, at: int, width: int, end: int) -> int:
    """A whole number, right-aligned in its columns."""
    if at + width > end:
        return -1
    value = -1
    for i in range(at, at + width):
        digit = _digit(data, i, end)
        if digit >= 0:
            value = 10 * max(value, 0) + digit
        elif data[i] != BLANK or value >= 0:
            return -1
    return value


@inlined
def _line_end(data: Array, at: int, end: int) -> int:
    while at < end and data[at] != NEWLINE:
        at += 1
    return at


@inlined
def _record(data: Array, at: int, end: int) -> int:
    """The n of a .frd line that starts ' -n'."""
    return _digit(data, at + 2, end) if at + 2 < end and data[at + 1] == MINUS else -1


@kernel
def line_starts(data: Array, start: int, end: int) -> Array:
    count = 1
    for at in range(start, end - 1):
        count += data[at] == NEWLINE
    starts = np.empty(count if end > start else 0, np.int64)
    for i in range(len(starts)):
        starts[i] = start
        start = _line_end(data, start, end) + 1
    return starts


@inlined
def _usual(data: Array, at: int, end: int) -> float:
    """A number exactly as ccx prints it, ' 1.23456E+01', without a branch on its digits; or NaN."""
    if at + 14 > end:
        return np.nan
    u = np.uint64(at)
    mantissa: Any = 0
    exponent = wrong = mantissa
    for k in (1, 3, 4, 5, 6, 7):
        digit = np.int64(data[u + np.uint64(k)]) - ZERO
        mantissa, wrong = 10 * mantissa + digit, wrong | digit | (9 - digit)
    for k in (10, 11):
        digit = np.int64(data[u + np.uint64(k)]) - ZERO
        exponent, wrong = 10 * exponent + digit, wrong | digit | (9 - digit)
    sign, slope, after = data[u], data[u + np.uint64(9)], data[u + np.uint64(12)]
    marks = (data[u + np.uint64(2)] == POINT) & (data[u + np.uint64(8)] == 69) & (after < ZERO)
    if wrong < 0 or not marks & ((sign == BLANK) | (sign == MINUS)) & (
        (slope == PLUS) | (slope == MINUS)
    ):
        return np.nan
    power: Any = (
        exponent * (COMMA - np.int64(slope)) - 5
    )  # the comma's code lies between the signs'
    value = mantissa * POWERS[np.uint64(max(power, 0))] / POWERS[np.uint64(max(-power, 0))]
    return value * (1 - 2 * (sign == MINUS))


@kernel
def frd_rows(data: Array, starts: Array, end: int, width: int, ids: Array, values: Array) -> None:
    """Rows of ' -1', a node number `width` wide, and as many values as `values` has columns."""
    for i in range(len(starts)):
        at = starts[i]
        whole = _record(data, at, end) == 1 and data[at - 1] == NEWLINE
        ids[i] = _integer(data, at + 3, width, end) if whole else -1
        at += 3 + width
        for k in range(values.shape[1]):
            value = _usual(data, at, end)
            if value == value:
                values[i, k], at = value, at + 12
            else:
                values[i, k], at = _number(data, at, end, True)
        if values.shape[1] and at < end and data[at] > BLANK:
            values[i, 0] = np.nan


@kernel
def frd_elements(data: Array, at: int, end: int, width: int, out: Array) -> tuple[int, int]:
    """Fill rows (number, type, nodes). Returns their count and the place of a fault, or -1."""
    count = filled = needed = 0
    while at < end:
        stop, record = _line_end(data, at, end), _record(data, at, end)
        if record == 1 and filled == needed and count < len(out):
            number, kind = (
                _integer(data, at + 3, width, stop),
                _integer(data, at + 3 + width, 5, stop),
            )
            if number < 0 or not 0 < kind < len(FRD_NODES):
                return count, at
            out[count, 0], out[count, 1] = number, kind
            count, filled, needed = count + 1, 0, FRD_NODES[kind]
        elif record == 2:
            column = at + 3
            while filled < needed:
                node = _integer(data, column, width, stop)
                if node < 0:
                    break
                out[count - 1, 2 + filled] = node
                filled, column = filled + 1, column + width
        else:
            return count, at
        at = stop + 1
    return count, -1 if filled == needed else end


@kernel
def _word(data: Array, at: int) -> int:
    value: Any = 0
    for k in range(4):
        value |= np.int64(data[at + k]) << 8 * k
    return value


@kernel
def frd_binary_elements(data: Array, at: int, out: Array) -> tuple[int, int]:
    """Fill rows (number, type, nodes), as far as there are any, up to the next text line.

    Returns the count of elements and the place after them.
    """
    count = 0
    while at + 16 <= len(data) and 0 < _word(data, at + 4) < len(FRD_NODES):
        nodes = FRD_NODES[_word(data, at + 4)]
        if at + 16 + 4 * nodes > len(data):
            break
        if count < len(out):
            out[count, 0], out[count, 1] = _word(data, at), _word(data, at + 4)
            for k in range(nodes):
                out[count, 2 + k] = _word(data, at + 16 + 4 * k)
        count, at = count + 1, at + 16 + 4 * nodes
    return count, at


@kernel
def dat_rows(data: Array, at: int, end: int, wanted: Array, values: Array, local: Array) -> None:
    """Integration-point rows of the sorted `wanted` elements, into (element, point, 6).

    A row in local axes ends with the name of its orientation.
    """
    while at < end:
        stop = _line_end(data, at, end)
        element, point = _integer(data, at, 10, stop), _integer(data, at + 10, 4, stop)
        i = np.searchsorted(wanted, element)
        if i < len(wanted) and wanted[i] == element and 0 < point <= values.shape[1] and stop < end:
            at += 14
            for k in range(6):
                values[i, point - 1, k], at = _number(data, at, stop, False)
                if at < stop and data[at] > BLANK:
                    values[i, point - 1, k] = np.nan
            while at < stop and data[at] <= BLANK:
                at += 1
            local[i] = at < stop
        at = stop + 1


@kernel
def deck_fields(data: Array) -> tuple[Array, Array, Array, Array]:
    """The comma-separated fields of data lines without blanks: value, kind, offset, line start.

    As in the solver, an empty field is zero, a last comma adds none, and a number is cut after
    twenty characters.
    """
    size, most = len(data), 1
    for at in range(size):
        most += data[at] == COMMA or data[at] == NEWLINE
    values, kinds = np.zeros(most), np.empty(most, np.int8)
    offsets, firsts = np.empty(most, np.int64), np.empty(most, np.bool_)
    at, count, first = 0, 0, True
    while at < size:
        stop = at
        while stop < size and data[stop] != COMMA and data[stop] != NEWLINE:
            stop += 1
        last = stop == size or data[stop] == NEWLINE
        if stop > at or not last:
            kinds[count], offsets[count], firsts[count] = EMPTY, at, first
            if stop > at:
                values[count], after = _number(data, at, min(stop, at + 20), False)
                whole = after == min(stop, at + 20) and np.isfinite(values[count])
                kinds[count] = NUMBER if whole else WORD
            count += 1
        at, first = stop + 1, last
    return values[:count], kinds[:count], offsets[:count], np.flatnonzero(firsts[:count])


@kernel
def record_starts(line_starts: Array, width: int) -> Array:
    """First fields of records of `width` fields, which start on a line and may run over several."""
    starts, count, free = np.empty_like(line_starts), 0, 0
    for start in line_starts:
        if start >= free:
            starts[count] = start
            count, free = count + 1, start + width
    return starts[:count]
