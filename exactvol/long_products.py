"""Long products of polynomials. FLINT cannot be stopped, so near the time limit it gets them in pieces."""

from flint import fmpz_poly

from exactvol.budget import Cost, require, room, tick

# A fit to long products, for each bit of the two factors when packed at the width of the result.
SECONDS_PER_BIT = 4e-9
# A product is begun whole if it ends in time even when this many times slower than the fit, as on a busy machine.
SLOWDOWN = 4
# No piece needs to be shorter: a limit holds to about a second.
PIECE_SECONDS = 0.3


def _seconds(left: fmpz_poly, right: fmpz_poly, length: int) -> float:
    bits = left.height_bits() + right.height_bits() + length.bit_length()
    return SECONDS_PER_BIT * (left.length() + right.length()) * bits


def _in_pieces(left: fmpz_poly, right: fmpz_poly, length: int, work: str) -> fmpz_poly:
    tick(work)
    left, right = sorted((left, right), key=fmpz_poly.length)
    half = right.length() // 2
    if not half or _seconds(left, right, length) <= max(PIECE_SECONDS, room(ask_system=False).seconds / SLOWDOWN):
        return left.mul_low(right, length)
    low = _in_pieces(left, right.truncate(half), length, work)
    if half >= length:
        return low
    return low + _in_pieces(left.truncate(length - half), right.right_shift(half), length - half, work).left_shift(half)


def timely_product(left: fmpz_poly, right: fmpz_poly, length: int, work: str) -> fmpz_poly:
    """The first `length` terms of the product. One that would end past the limit is not begun."""
    require(Cost(_seconds(left, right, length), 0), f"the next step of {work}")
    return _in_pieces(left, right, length, work)
