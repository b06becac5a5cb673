"""Whether every zero of a rational polynomial is strictly stable."""

from itertools import zip_longest

from flint import fmpq, fmpq_poly


def is_stable(polynomial: fmpq_poly, discrete: bool) -> bool:
    degree = polynomial.degree()
    if discrete:
        # z = (1 + s) / (1 - s) takes the disk to the left half-plane, and -1 to infinity.
        plus, minus = fmpq_poly([1, 1]), fmpq_poly([1, -1])
        terms = (c * plus**k * minus ** (degree - k) for k, c in enumerate(polynomial.coeffs()))
        polynomial = sum(terms, fmpq_poly())
        if polynomial.degree() < degree:
            return False

    # Routh's table, which for this question may stop at the first pivot that is not positive.
    coefficients = [c / polynomial[degree] for c in reversed(polynomial.coeffs())]
    upper, lower = coefficients[::2], coefficients[1::2]
    while lower:
        if lower[0] <= 0:
            return False
        ratio = upper[0] / lower[0]
        pairs = zip_longest(upper[1:], lower[1:], fillvalue=fmpq(0))
        upper, lower = lower, [x - ratio * y for x, y in pairs]
    return True
