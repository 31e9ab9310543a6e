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
def _is_within(sets: Matrix, count: int, words: int) -> int:
    """Whether the set in the first words of row `count` is inside one above it."""
    for k in range(count):
        w = 0
        while w < words and not sets[count, np.uint64(w)] & ~sets[k, np.uint64(w)]:
            w += 1
        if w == words:
            return 1
    return 0


@loop
def _largest_first(listed: Row, sizes: Row, most: int, starts: Row, out: Row) -> int:
    """A counting sort, by sizes up to `most`."""
    for size in range(most + 2):
        starts[size] = 0
    for j in listed:
        starts[most - sizes[j] + 1] += 1
    for size in range(most + 1):
        starts[size + 1] += starts[size]
    for j in listed:
        out[starts[most - sizes[j]]] = j
        starts[most - sizes[j]] += 1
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
        _largest_first(near[:listed], sizes, most, starts, work[3])
        kept = 0
        for j in work[3, :listed]:
            for w in range(len(words)):
                sets[kept, w] = words[w, i] & words[w, j]
            if not _is_within(sets, kept, len(words)):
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
def _keep_common(chosen: Row, sets: Matrix, out: Row) -> int:
    """Intersect `out` with each of the chosen sets."""
    for place in range(len(chosen)):
        word = chosen[place]
        while word:
            members, word = sets[np.uint64(64 * place + trailing_zeros(word))], word & _less_one(word)
            for w in range(len(out)):
                out[w] &= members[w]
    return 0


@loop
def _walls(face: Row, dimension: int, among: Row, on_facet: Matrix, is_whole: bool, cuts: Matrix, work: Matrix) -> int:
    """List in work[0] the facets that cut a face's own out of it: the maximal cuts, each once.

    `cuts` gets their vertices, in only those words where the face has some. work[1] lists these words, and ends with
    their count.
    """
    walls, places, sizes, listed, order = work[0], work[1], work[2], work[3], work[4]
    words = size = count = kept = 0
    for w in range(len(face)):
        places[words], words, size = w, words + (face[w] != 0), size + _ones(face[w])
    for f in among:
        vertices, shared = on_facet[np.uint64(f)], 0
        for w in places[:words]:
            shared += _ones(face[np.uint64(w)] & vertices[np.uint64(w)])
        sizes[np.uint64(f)], listed[np.uint64(count)] = shared, f
        count += (dimension <= shared) & (shared < size)
    _largest_first(listed[:count], sizes, size, work[5], order)
    for f in order[:count]:
        for j in range(words):
            cuts[kept, j] = face[np.uint64(places[j])] & on_facet[f, np.uint64(places[j])]
        walls[kept] = f
        kept += is_whole or not _is_within(cuts, kept, words)
    places[-1] = words
    return kept


@loop
def _apex(cuts: Matrix, places: Row, degrees: Row) -> Any:
    """The first vertex that is in the most cuts."""
    most, apex = 0, 0
    for j in range(len(places)):
        any_cut = 0
        for k in range(len(cuts)):
            word, any_cut = cuts[k, j], any_cut | cuts[k, j]
            while word:
                degrees[np.uint64(trailing_zeros(word))] += 1
                word &= _less_one(word)
        while any_cut:
            bit, any_cut = trailing_zeros(any_cut), any_cut & _less_one(any_cut)
            if degrees[bit] > most:
                most, apex = degrees[bit], 64 * places[j] + bit
            degrees[bit] = 0
    return apex


@loop
def _key(vertices: Row, on_facet: Row, on_vertex: Matrix, cut: Row, out: Row) -> int:
    """The key of a face's part on a facet."""
    for w in range(len(cut)):
        cut[w] = vertices[w] & on_facet[w]
    if not len(on_vertex):
        return copy(out, cut)
    for w in range(len(out)):
        out[w] = -1
    return _keep_common(cut, on_vertex, out)


@loop
def descend(
    normals: Matrix, on_facet: Matrix, on_vertex: Matrix, keys: Matrix, origins: Matrix,
    bases_above: Matrix, spans_above: Matrix, walls_above: Row, bases: Matrix, spans: Matrix,
    state: Row, walls: Row, steps: Matrix, new_keys: Matrix, cuts: Matrix, work: Matrix,
) -> int:  # fmt: skip
    """Write the steps from faces to their facets, as (face, inequality, apex, gcd), until room runs out.

    A face's key is the set of facets that hold it or, if `on_vertex` is empty, of its vertices. Its span is the part of
    `walls` that lists its own facets. They are all cut out by those of any face just above it. `state` has the next
    face, the end of its range, and the walls written.
    """
    count, left, n, words = 0, WORDS_PER_CALL, normals.shape[1], on_facet.shape[1]
    basis, vertices, cut = work[6, : bases_above.shape[1]], work[7, :words], work[8, :words]
    degrees, is_whole = work[9, :64], bases.shape[1] == n * n
    for bit in range(64):
        degrees[bit] = 0
    while state[0] < state[1] and left > 0 and state[2] + len(normals) <= len(walls):
        face, above = state[0], origins[state[0], 0]
        copy(basis, bases_above[above])
        if not is_whole and _restrict(bases_above[above], normals[origins[face, 1]], work[0], basis):
            return OVERFLOW
        copy(bases[face], basis)
        copy(vertices, on_facet[-1] if len(on_vertex) else keys[face])
        if len(on_vertex):
            _keep_common(keys[face], on_facet, vertices)
        among = walls_above[spans_above[above, 0] : spans_above[above, 1]]
        found = _walls(vertices, bases.shape[1] // n, among, on_facet, is_whole, cuts, work)
        apex = _apex(cuts[:found], work[1, : work[1, -1]], degrees)
        spans[face, 0], spans[face, 1] = state[2], state[2] + found
        for f in work[0, :found]:
            walls[state[2]], state[2] = f, state[2] + 1
            if not on_facet[f, apex >> 6] >> (apex & 63) & 1:
                steps[count, 0], steps[count, 1], steps[count, 2] = face, f, apex
                steps[count, 3] = _divisor(bases[face], normals[f])
                _key(vertices, on_facet[f], on_vertex, cut, new_keys[count])
                count += 1
        state[0], left = face + 1, left - (len(among) + found * (found + 64)) * work[1, -1] - (n + found) * words
    return count
