"""`dictionary`'s search and Lawrence's sum modulo primes, on matrices of int64. The loops allocate nothing.

A node is one row: the determinant, the n column numbers, the r row numbers, the table column by column, and a mark
that its children inherit.
Every 2 × 2 minor of the table is a multiple of the determinant. So it is divided modulo 2^64, by the inverse of the
determinant's odd part, and is exact if the quotient is short. A node whose entries do not prove that is left alone.
"""

from typing import Any

import numpy as np

from exactvol.engine.loops import Matrix, Row, bit_length, copy, gcd, loop, trailing_zeros

# Every entry of a node is below 2 to this power.
ENTRY_BITS = 61
# The primes lie between 2^29 and 2^30. So an entry is below 2^32 primes, and so are four times a prime's square.
PRIME_BITS = 30
# What `state` counts: the nodes on the stack, those taken from its bottom, the terms, and the nodes left alone.
TOP, BOTTOM, TERMS, HARD = range(4)


@loop
def _inverse(odd: int) -> Any:
    """Modulo 2^64, by Newton's method. An odd number is its own inverse to 3 bits."""
    inverse = np.uint64(odd)
    for _ in range(5):
        inverse *= np.uint64(2) - np.uint64(odd) * inverse
    return inverse


@loop
def _quotient(a: int, b: int, c: int, d: int, inverse: Any) -> Any:
    """(ab + cd) over the odd number with this inverse. Only unsigned numbers may wrap around."""
    found: Any = np.int64((np.uint64(a) * np.uint64(b) + np.uint64(c) * np.uint64(d)) * inverse)
    return found


@loop
def _is_safe(table: Row, n: int, height: int, det: int) -> int:
    """Whether a sum of three products of two entries, from different rows and columns, has a short quotient."""
    plain, slopes, values = det, 0, 0
    for j in range(n):
        for entry in table[j * height : j * height + height - 1]:
            plain |= abs(entry)
        slopes |= abs(table[j * height + height - 1])
    for entry in table[n * height : -1]:
        values |= abs(entry)
    longest = bit_length(plain | slopes | values | abs(table[-1]))
    bits = max(bit_length(plain) + longest, bit_length(slopes) + bit_length(values))
    return bits + 2 <= ENTRY_BITS + bit_length(det >> trailing_zeros(det)) - 1


@loop
def _comes_first(i: int, k: int, j: int, table: Row, columns: Row, rows: Row, order: Row, inverse: Any) -> int:
    height = len(rows) + 1
    for column in order:
        if columns[column] > min(rows[i], rows[k]):
            break
        first, second = table[column * height + i], table[column * height + k]
        difference = _quotient(first, table[j * height + k], -second, table[j * height + i], inverse)
        if difference:
            return int(difference < 0)
    return int(rows[i] > rows[k])


@loop
def _end_of_edge(among: Row, j: int, table: Row, columns: Row, rows: Row, order: Row, listed: Row, inverse: Any) -> int:
    height, best, count = len(rows) + 1, -1, 0
    slopes, values = table[j * height :], table[len(columns) * height :]
    for i in among:
        listed[count] = i
        count += slopes[np.uint64(i)] < 0
    for i in listed[:count]:
        lead = 1 if best < 0 else _quotient(values[i], slopes[best], -values[best], slopes[i], inverse)
        if lead > 0 or (lead == 0 and _comes_first(i, best, j, table, columns, rows, order, inverse)):
            best = i
    return best


@loop
def _is_child(i: int, j: int, det: int, table: Row, columns: Row, rows: Row, inverse: Any) -> int:
    height = len(rows) + 1
    slope, fall = table[j * height + height - 1], -table[j * height + i]
    for k in range(len(columns)):
        lead = _quotient(slope, table[k * height + i] + det, table[k * height + height - 1], fall, inverse)
        if k != j and (lead < 0 or (lead == 0 and columns[k] < rows[i])):
            return 0
    return 1


@loop
def _pivot(i: int, j: int, n: int, height: int, node: Row, out: Row, inverse: Any) -> int:
    start, twos = n + height, trailing_zeros(node[0])
    factors = node[start + j * height : start + j * height + height]
    fall = -factors[i]
    copy(out[:start], node)
    out[0], out[1 + j], out[1 + n + i], out[-1] = fall, node[1 + n + i], node[1 + j], node[-1]
    for k in range(n + 1):
        old, new = node[start + k * height :], out[start + k * height :]
        pivot = old[i]
        for place in range(height):
            new[place] = _quotient(old[place], fall, factors[place], pivot, inverse) >> twos
        new[i] = pivot
    new = out[start + j * height :]
    for place in range(height):
        new[place] = -factors[place]
    new[i] = -node[0]
    return 0


@loop
def _denominator(det: int, table: Row, n: int, height: int, factors: Matrix, term: int, used: int) -> int:
    """Write a column of its factors, multiplied together as far as they fit. Returns the rows now in use."""
    for place in range(1, used):
        factors[place, term] = 1
    factors[0, term], last, used = det, 0, max(used, 1)
    for j in range(n if det > 1 else 0):
        common = det
        for entry in table[j * height : j * height + height - 1]:
            if entry and abs(entry) != common:
                common = gcd(abs(entry), common)
                if common == 1:
                    break
        last += bit_length(factors[last, term]) + bit_length(common) > ENTRY_BITS + 1
        for place in range(term + 1 if last == used else 0):
            factors[last, place] = 1
        factors[last, term], used = factors[last, term] * common, max(used, last + 1)
    return used


@loop
def search(
    stack: Matrix, state: Row, wide: int, terms: Matrix, factors: Matrix, hard: Matrix, node: Row, work: Matrix
) -> int:
    """Replace nodes by their children until room runs out: the top one each time, or else the lowest `wide`.

    A term is a column: the objective's slopes, its value, and the determinant. Returns the rows of `factors` in use.
    """
    n, most = len(terms) - 2, 0
    height = (len(node) - n - 1) // (n + 2)
    columns, rows, table = node[1 : n + 1], node[n + 1 : n + height], node[n + height : -1]
    order, split, listed = work[0, :n], work[1, : height - 1], work[2]
    while state[BOTTOM] < (wide or state[TOP]) and state[TERMS] < terms.shape[1]:
        if state[TOP] + n > len(stack) or state[HARD] == len(hard):
            break
        copy(node, stack[state[BOTTOM] if wide else state[TOP] - 1])
        state[BOTTOM if wide else TOP] += 1 if wide else -1
        det, term = node[0], state[TERMS]
        if not _is_safe(table, n, height, det):
            state[HARD] += 1 + copy(hard[state[HARD]], node)
            continue
        for j in range(n + 1):
            terms[j, term] = table[j * height + height - 1]
        terms[n + 1, term], state[TERMS] = det, term + 1
        if factors.shape[1]:
            most = _denominator(det, table, n, height, factors, term, most)
        for j in range(n):
            place = 0
            for other in columns:
                place += other < columns[j]
            order[place] = j
        # The rows through the vertex go first: if one of them stops an edge, no other can.
        tight, loose, inverse = 0, height - 2, _inverse(det >> trailing_zeros(det))
        for i in range(height - 1):
            is_tight = table[n * height + i] == 0
            split[tight if is_tight else loose] = i
            tight, loose = tight + is_tight, loose - (not is_tight)
        for j in range(n):
            i = -1
            for side in range(2 if terms[j, term] > 0 else 0):
                if i < 0:
                    among = split[tight:] if side else split[:tight]
                    i = _end_of_edge(among, j, table, columns, rows, order, listed, inverse)
            if i >= 0 and _is_child(i, j, det, table, columns, rows, inverse):
                state[TOP] += 1 + _pivot(i, j, n, height, node, stack[state[TOP]], inverse)
    return most


@loop
def _reduced(x: Any, prime: Any, inverse: Any) -> Any:
    """Montgomery's x/2^32 modulo the prime, which is below x/2^32 + prime. `inverse` is that of −prime."""
    low = np.uint64(2**32 - 1)
    return (x + ((x & low) * (inverse & low) & low) * (prime & low)) >> np.uint64(32)


@loop
def _times(x: Any, y: Any, prime: Any, inverse: Any) -> Any:
    low = np.uint64(2**32 - 1)
    return _reduced((x & low) * (y & low), prime, inverse)


@loop
def add_terms(terms: Matrix, count: int, primes: Row, sums: Matrix, work: Matrix) -> int:
    """Write 2^32 times Σ (−value)^n / (determinant·Π slopes) modulo each prime, as a numerator and a denominator.

    The values are not negative. Numbers stay below twice the prime, and the sum's numerator below four times.
    """
    n, tops, bottoms, values, signs = len(terms) - 2, work[0], work[1], work[2], work[3]
    for t in range(count):
        signs[t] = 0
    for j in range(n):
        for t in range(count):
            signs[t] ^= np.uint64(terms[j, t] > 0)
    for k in range(len(primes)):
        prime = np.uint64(primes[k])
        inverse = np.uint64(0) - _inverse(primes[k])
        for t in range(count):
            tops[t] = prime - np.uint64(1) if signs[t] else np.uint64(1)
            values[t] = _reduced(np.uint64(terms[n, t]), prime, inverse)
            bottoms[t] = _reduced(np.uint64(terms[n + 1, t]), prime, inverse)
        for j in range(n):
            slopes = terms[j]
            for t in range(count):
                tops[t] = _times(tops[t], values[t], prime, inverse)
                bottoms[t] = _times(bottoms[t], _reduced(np.uint64(abs(slopes[t])), prime, inverse), prime, inverse)
        top: Any = np.uint64(0)
        bottom: Any = np.uint64(1)
        for t in range(count):
            top = _reduced(top * bottoms[t] + tops[t] * bottom, prime, inverse)
            bottom = _times(bottom, bottoms[t], prime, inverse)
        sums[0, k], sums[1, k] = top % prime, bottom % prime
    return 0
