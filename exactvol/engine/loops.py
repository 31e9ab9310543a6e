"""The engine's inner loops on matrices of int64. They allocate nothing.

A set is a row of bits. Each loop that does arithmetic returns OVERFLOW as soon as a number that it keeps reaches LARGE.
The callers keep their input below 2^20 and the dimension below 2^10. So a dot product is below 2^61, and a sum of two
products of kept numbers is below 2^63.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from exactvol.compiling import compiled
from exactvol.engine.linear import while_compiling

Matrix = Any
Row = Any
LARGE, OVERFLOW = 2**31, -1
# Only Python looks at the clock. So the descent returns once it has read this many words.
WORDS_PER_CALL = 2**24


def loop(function: Callable[..., int]) -> Callable[..., int]:
    """Nothing is allocated, so numba need not count references to the rows."""
    return compiled(function, while_compiling, forceinline=True, _nrt=False)


@loop
def _ones(word: int) -> Any:
    """LLVM knows this sum of bits, and makes it one instruction."""
    x = np.uint64(word)
    x -= x >> np.uint64(1) & np.uint64(0x5555555555555555)
    x = (x & np.uint64(0x3333333333333333)) + (x >> np.uint64(2) & np.uint64(0x3333333333333333))
    x = x + (x >> np.uint64(4)) & np.uint64(0x0F0F0F0F0F0F0F0F)
    count: Any = np.int64(x * np.uint64(0x0101010101010101) >> np.uint64(56))
    return count


@loop
def _less_one(word: int) -> Any:
    """The word less 1. Only unsigned numbers may wrap around."""
    less: Any = np.int64(np.uint64(word) - np.uint64(1))
    return less


@loop
def trailing_zeros(word: int) -> Any:
    return _ones(~word & _less_one(word))


@loop
def bit_length(word: int) -> Any:
    """Of a word that is not negative."""
    for shift in (1, 2, 4, 8, 16, 32):
        word |= word >> shift
    return _ones(word)


@loop
def gcd(first: Any, second: Any) -> Any:
    """Of two numbers that are not negative."""
    while second:
        first, second = second, np.int64(np.uint64(first) % np.uint64(second))
    return first


@loop
def _members(bits: Row, without: Row, out: Row) -> int:
    """List a set, less another, and return its size."""
    count = 0
    for w in range(len(bits)):
        word = bits[w] & ~without[w]
        while word:
            out[count] = 64 * w + trailing_zeros(word)
            word &= _less_one(word)
            count += 1
    return count


@loop
def _dot(first: Row, second: Row) -> int:
    total = 0
    for j in range(len(first)):
        total += first[j] * second[j]
    return total


@loop
def copy(target: Row, source: Row) -> int:
    for j in range(len(target)):
        target[j] = source[j]
    return 0


@loop
def _is_within(sets: Matrix, count: int) -> int:
    """Whether the set in row `count` is inside one above it."""
    for k in range(count):
        extra = 0
        for w in range(sets.shape[1]):
            extra |= sets[count, w] & ~sets[k, w]
        if not extra:
            return 1
    return 0


@loop
def neighbours(words: Matrix, asked: Row, is_wanted: Row, state: Row, pairs: Matrix, work: Matrix, sets: Matrix) -> int:
    """Pair asked rays with their wanted neighbours until room runs out. A ray's tight rows are a column of `words`.

    The rows that a ray shares with a neighbour are a maximal such set, so candidates are taken largest first.
    `state` has the asked rays done, the fewest rows that neighbours share, and the words that may still be read.
    """
    found, count, sizes, starts, near = 0, words.shape[1], work[0], work[1], work[2]
    for i in asked:
        if state[2] <= 0 or found + count > len(pairs):
            break
        most = 0
        for j in range(count):
            sizes[j] = 0
        for w in range(len(words)):
            own, others = words[w, i], words[w]
            most, state[2] = most + _ones(own), state[2] - count * (own != 0)
            for j in range(count if own else 0):
                sizes[j] += _ones(own & others[j])
        sizes[i], least, listed = -1, state[1], 0
        for j in range(count):
            if sizes[j] >= least:
                near[listed], listed = j, listed + 1
        order = work[3]
        for size in range(most + 2):
            starts[size] = 0
        for j in near[:listed]:
            starts[most - sizes[j] + 1] += 1
        for size in range(most + 1):
            starts[size + 1] += starts[size]
        for j in near[:listed]:
            order[starts[most - sizes[j]]] = j
            starts[most - sizes[j]] += 1
        kept = 0
        for j in order[:listed]:
            for w in range(len(words)):
                sets[kept, w] = words[w, i] & words[w, j]
            if not _is_within(sets, kept):
                pairs[found, 0], pairs[found, 1] = i, j
                found, kept = found + is_wanted[j], kept + 1
        state[0], state[2] = state[0] + 1, state[2] - listed * kept * len(words) // 2
    return found


@loop
def _slot(table: Row, keys: Matrix, key: Row) -> Any:
    """Where the table has this key's number plus 1, or a 0 that it could take. Its length is a power of 2."""
    mixed, odd = np.uint64(0), np.uint64(0x5851F42D4C957F2D)
    for word in key:
        mixed = (mixed ^ np.uint64(word)) * odd
        mixed ^= mixed >> np.uint64(32)
    place: Any = np.int64(mixed * odd >> np.uint64(24)) & len(table) - 1
    while table[place]:
        differs = 0
        for w in range(len(key)):
            differs |= keys[table[place] - 1, w] ^ key[w]
        if not differs:
            break
        place = place + 1 & len(table) - 1
    return place


@loop
def number(
    keys: Matrix, origins: Matrix, known: Matrix, firsts: Matrix, table: Row, listed: int, count: int, out: Row
) -> int:
    """Find each key among the `count` known ones, or add it with its origin. The table has the first `listed`."""
    for i in range(listed, count):
        table[_slot(table, known, known[i])] = i + 1
    for i in range(len(keys)):
        place = _slot(table, known, keys[i])
        if not table[place]:
            copy(known[count], keys[i])
            copy(firsts[count], origins[i])
            table[place] = count = count + 1
        out[i] = table[place] - 1
    return count


@loop
def _restrict(basis: Row, normal: Row, values: Row, out: Row) -> int:
    """Begin `out` with a basis of the part of a lattice on which a normal is 0.

    That is Euclid's algorithm on the normal's values, with the same steps on the vectors. The last vector is left over.
    """
    n = len(normal)
    d = len(basis) // n
    copy(out, basis)
    for i in range(d):
        values[i] = _dot(basis[i * n : i * n + n], normal)
    while True:
        least, others = -1, 0
        for i in range(d):
            if values[i] and (least < 0 or abs(values[i]) <= abs(values[least])):
                least = i
        for i in range(d):
            if values[i] and i != least:
                times = (2 * values[i] + values[least]) // (2 * values[least])
                values[i] -= times * values[least]
                others += values[i] != 0
                for j in range(n):
                    if abs(times) >= LARGE:
                        return OVERFLOW
                    out[i * n + j] -= times * out[least * n + j]
                    if abs(out[i * n + j]) >= LARGE:
                        return OVERFLOW
        if not others:
            return copy(out[least * n : least * n + n], out[len(out) - n :])


@loop
def _divisor(basis: Row, normal: Row) -> int:
    """The gcd of a normal on a lattice."""
    common = 0
    for start in range(0, len(basis), len(normal)):
        common = gcd(common, abs(_dot(basis[start : start + len(normal)], normal)))
        if common == 1:
            break
    return common


@loop
def _holders(f: int, vertices: Row, on_vertex: Matrix, listed: Row, out: Row) -> int:
    """The facets that hold all those of the vertices that are on f. No branch depends on a vertex."""
    count = 0
    for v in vertices:
        listed[np.uint64(count)] = v
        count += on_vertex[np.uint64(v), np.uint64(f >> 6)] >> (f & 63) & 1
    copy(out, on_vertex[listed[0]])
    for v in listed[1:count]:
        facets = on_vertex[np.uint64(v)]
        for w in range(len(out)):
            out[w] &= facets[w]
    return 0


@loop
def _is_maximal(f: int, holders: Row, key: Row, counts: Row) -> int:
    """Whether no holder of this cut has more of the face's vertices. Those with as many get their counts negated."""
    size, is_maximal = counts[f], 1
    for w in range(len(key)):
        word = holders[w] & ~key[w]
        while word:
            other, word = 64 * w + trailing_zeros(word), word & _less_one(word)
            if abs(counts[other]) == size:
                counts[other] = -size
            else:
                is_maximal = 0
    return is_maximal


@loop
def _walls(key: Row, dimension: int, on_facet: Matrix, on_vertex: Matrix, shared: Matrix, work: Matrix) -> int:
    """Choose an apex, and list in work[0] the face's own facets that miss it, each by the first facet that cuts it out.

    work[1] begins with the apex, and shared[f] gets the facets that hold all the face's vertices that are on f. A cut
    is a facet of the face if no facet that holds it has more of the vertices. The apex is the first vertex on the most.
    """
    walls, vertices, listed, counts, none = work[0], work[1], work[2], work[3], work[4]
    bits, touched = work[5, : on_facet.shape[1]], work[6]
    copy(bits, on_facet[-1])
    for i in range(_members(key, none, listed)):
        for w in range(len(bits)):
            bits[w] &= on_facet[listed[i], w]
    size, own = _members(bits, none, vertices), shared[-1]
    work[5, -1] = size * len(key) * (len(shared) // 4 + 1) + len(bits)  # about the words that this reads
    copy(own, none)
    for v in vertices[:size]:
        for w in range(len(key)):
            own[w] |= on_vertex[v, w]
    cuts = _members(own, key, touched)
    for f in touched[:cuts]:
        shared[f, 0] = -1
    for v in vertices[:size]:
        facets = on_vertex[np.uint64(v)]
        for w in range(len(key)):
            word = facets[w] & ~key[w]
            while word:
                place, word = np.uint64(64 * w + trailing_zeros(word)), word & _less_one(word)
                counts[place] += 1
                shared[place, 0] &= facets[0]
    copy(own, none)
    for f in touched[:cuts]:
        if counts[f] >= dimension:
            if len(key) > 1:  # one word costs nothing above, but long rows are worth it only for these few cuts
                _holders(f, vertices[:size], on_vertex, listed, shared[f])
            own[f >> 6] |= _is_maximal(f, shared[f], key, counts) << (f & 63)
    for f in touched[:cuts]:
        counts[f] = 0
    most = -1
    for v in vertices[:size]:
        count = 0
        for w in range(len(key)):
            count += _ones(own[w] & on_vertex[v, w])
        if count > most:
            most, vertices[0] = count, v
    return _members(own, on_vertex[vertices[0]], walls)


@loop
def descend(
    normals: Matrix, on_facet: Matrix, on_vertex: Matrix, keys: Matrix, origins: Matrix, above: Matrix, bases: Matrix,
    state: Row, steps: Matrix, new_keys: Matrix, shared: Matrix, work: Matrix,
) -> int:  # fmt: skip
    """Write the steps from faces to their facets, as (face, inequality, apex, gcd), until room runs out.

    A face's key is the set of facets that hold it. `state` has the next face and the end of its range.
    """
    count, left, basis = 0, WORDS_PER_CALL, work[7, : above.shape[1]]
    for f in range(len(normals)):
        work[3, f] = work[4, f] = 0
    for w in range(max(on_facet.shape[1], on_vertex.shape[1])):
        work[4, w] = 0
    while state[0] < state[1] and left > 0 and count + len(normals) <= len(steps):
        face = state[0]
        copy(basis, above[origins[face, 0]])
        if len(basis) > bases.shape[1] and _restrict(
            above[origins[face, 0]], normals[origins[face, 1]], work[0], basis
        ):
            return OVERFLOW
        copy(bases[face], basis)
        for f in work[0, : _walls(keys[face], bases.shape[1] // normals.shape[1], on_facet, on_vertex, shared, work)]:
            steps[count, 0], steps[count, 1], steps[count, 2] = face, f, work[1, 0]
            steps[count, 3] = _divisor(bases[face], normals[f])
            count += 1 + copy(new_keys[count], shared[f])
        state[0], left = face + 1, left - work[5, -1]
    return count
