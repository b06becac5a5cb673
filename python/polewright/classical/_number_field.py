"""Real algebraic numbers as polynomials in one of them, t, so that zero is known at sight."""

import math
from functools import cached_property
from itertools import count, pairwise
from typing import Any

import sympy
from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from ._real_zeros import from_sympy, real_zeros, to_sympy

CLOSE = fmpq(1, 2**256)
_MAX_DEGREE = 128
_T = fmpq_poly([0, 1])


class NumberField:
    """The field of the radicals, `CRootOf`s, and sines and cosines of rational angles in `items`.

    `modulus` is the minimal polynomial of t, and `images` has each such number as a polynomial in
    t. A number that would take the degree past `_MAX_DEGREE` is left out.
    """

    def __init__(self, items: list[Any]) -> None:
        self._near: dict[int, tuple[Any, Any]] = {}  # t to so many digits, once it is settled
        nodes = dict.fromkeys(x for item in items for x in sympy.postorder_traversal(item))
        self._start({x: turns for x in nodes if (turns := _turns(x)) is not None})
        for x in nodes:
            if isinstance(x, sympy.CRootOf) and x.is_real:
                monic = x.poly.monic().all_coeffs()[::-1]
                self._adjoin(x, [fmpq_poly([from_sympy(c)]) for c in monic])
            elif x.is_Pow and x.exp.is_Rational and 1 < x.exp.q <= _MAX_DEGREE:
                power = self._image(x.base**x.exp.p)
                if power is not None and x.is_real:
                    self._adjoin(x, [-power, *[0 * _T] * (x.exp.q - 1), _T**0])

    def _start(self, angles: dict[Any, Any]) -> None:
        """With t = cos(2 pi / n), the cosine of k such angles is Chebyshev's T_k(t)."""
        n = math.lcm(*(turns.q for turns in angles.values()))
        if n > 16 * _MAX_DEGREE or sympy.totient(n) > 2 * _MAX_DEGREE:
            n, angles = 1, {}
        self._value = sympy.cos(2 * sympy.pi / n)
        self.modulus = fmpq_poly(fmpz_poly.cos_minpoly(n))(2 * _T)

        def cosine(k: int) -> Any:
            return fmpq_poly(fmpz_poly.chebyshev_t(k)) % self.modulus

        self.images = {x: cosine(int(turns * n) % n) for x, turns in angles.items()}
        # Results are written in this basis, which reads better than the powers of t.
        self._basis = [
            (sympy.cos(2 * sympy.pi * k / n), cosine(k)) for k in range(self.modulus.degree())
        ]

    def inverse(self, p: Any) -> Any:
        common, inverse, _ = p.xgcd(self.modulus)
        return inverse / common[0]

    def value(self, p: Any) -> Any:
        """A rational within `CLOSE` times its size of p(t). A reduced p is not 0 in disguise."""
        if p.degree() < 1:
            return p[0]
        slope, digits = fmpq_poly([abs(c) for c in p.derivative().coeffs()]), 120
        while True:
            if digits not in self._near:
                self._near[digits] = _approximation(self._value, digits)
            x, error = self._near[digits]
            if abs(value := p(x)) * CLOSE > error * slope(abs(x) + error):
                return value
            digits *= 2

    def norm(self, coefficients: list[Any]) -> Any:
        """A multiple of the product of a polynomial's conjugates. Its lowest power comes first.

        It is interpolated from determinants, since FLINT's resultant can take ten times as long.
        """
        d = self.modulus.degree()
        if all(c.degree() < 1 for c in coefficients):
            return fmpq_poly([c[0] for c in coefficients])
        parts = [
            _columns([c * _T**k % self.modulus for k in range(d)], d).numer_denom()
            for c in reversed(coefficients)
        ]
        scale = math.lcm(*(int(denominator) for _, denominator in parts))
        first, *rest = (matrix * (scale // denominator) for matrix, denominator in parts)
        values = []
        for x in range(d * len(rest) + 1):
            matrix = first
            for term in rest:
                matrix = matrix * x + term
            values.append(matrix.det())
        differences: list[Any] = []
        while values:
            differences.append(values[0] // math.factorial(len(differences)))
            values = [b - a for a, b in pairwise(values)]
        norm = fmpz_poly()
        for x, difference in reversed(list(enumerate(differences))):
            norm = norm * fmpz_poly([-x, 1]) + difference
        return fmpq_poly(norm)

    def _image(self, x: Any) -> Any:
        """None if x is not known to be in the field."""
        if x.is_Rational:
            return fmpq_poly([from_sympy(x)])
        if x in self.images:
            return self.images[x]
        if x.is_Pow and x.exp.is_Integer:
            if not (base := self._image(x.base)):
                return None
            return (base if x.exp > 0 else self.inverse(base)) ** abs(x.exp.p) % self.modulus
        parts: list[Any] = list(map(self._image, x.args)) if x.is_Add or x.is_Mul else [None]
        if any(part is None for part in parts):
            return None
        return (sum(parts) if x.is_Add else math.prod(parts)) % self.modulus

    def _adjoin(self, number: Any, monic: list[Any]) -> None:
        """Take in a zero of a polynomial over the field, given lowest power first."""
        old = self.modulus.degree()
        if old * (len(monic) - 1) > _MAX_DEGREE:
            return
        c, annihilator, t = self._primitive_element(monic)
        value = number + c * self._value
        modulus = _vanishing_factor(annihilator, value)
        t, image = t % modulus, (_T - c * t) % modulus
        if modulus.degree() == old:  # it was in the field, so t can stay
            powers = _columns([t**k % modulus for k in range(old)], old)
            self.images[number] = fmpq_poly(powers.solve(_columns([image], old)).entries())
            return
        self._value, self.modulus = value, modulus
        self.images = {x: p(t) % modulus for x, p in self.images.items()} | {number: image}
        self._basis = [
            (x * number**k, p(t) * image**k % modulus)
            for k in range(modulus.degree() // old)
            for x, p in self._basis
        ]

    def _primitive_element(self, monic: list[Any]) -> tuple[int, Any, Any]:
        """For u = x + c t with monic(x) = 0: c, a polynomial with the zero u, and t in u."""
        ring = fmpq_mpoly_ctx.get(("x", "t"), "lex")
        (x, t), d = ring.gens(), self.modulus.degree()
        size = d * (len(monic) - 1)

        def lifted(ps: list[Any]) -> Any:
            return ring.from_dict(
                {(j, k): c for j, p in enumerate(ps) for k, c in enumerate(p.coeffs()) if c}
            )

        def columns(ps: list[Any]) -> Any:
            matrix = fmpq_mat(size, len(ps))
            for column, p in enumerate(ps):
                for (j, k), entry in p.to_dict().items():
                    matrix[int(j * d + k), column] = entry
            return matrix

        relation, modulus, c = lifted(monic), lifted([self.modulus]), int(d > 1)
        while True:
            powers = [x**0]
            for _ in range(size):
                powers.append(powers[-1] * (x + c * t) % relation % modulus)
            try:
                found = columns(powers[:-1]).solve(columns([powers[-1], t % modulus])).entries()
            except ZeroDivisionError:  # two conjugates of u coincide, as they do for few c
                c += 1
            else:
                return c, _T**size - fmpq_poly(found[::2]), fmpq_poly(found[1::2])

    @cached_property
    def _to_basis(self) -> Any:
        return _columns([p for _, p in self._basis], len(self._basis)).inv()

    def expression(self, p: Any) -> Any:
        if p.degree() < 1:
            return to_sympy(p[0])
        weights = (self._to_basis * _columns([p], len(self._basis))).entries()
        terms = zip(weights, self._basis, strict=True)
        return sympy.Add(*(_times(to_sympy(weight), x) for weight, (x, _) in terms if weight))


def _times(weight: Any, x: Any) -> Any:
    """Nothing can combine with a lone cosine, and sympy's search for what might is slow."""
    is_plain = isinstance(x, sympy.cos) and weight is not sympy.S.One
    return sympy.Mul(weight, x, evaluate=False) if is_plain else weight * x


def _turns(x: Any) -> Any:
    """The rational r for which x is cos(2 pi r), if there is one."""
    if isinstance(x, sympy.cos | sympy.sin) and (r := x.args[0] / (2 * sympy.pi)).is_Rational:
        return r if isinstance(x, sympy.cos) else sympy.Rational(1, 4) - r
    return None


def _columns(polynomials: list[Any], rows: int) -> Any:
    return fmpq_mat([[p[k] for p in polynomials] for k in range(rows)])


def _approximation(number: Any, digits: int) -> tuple[Any, Any]:
    """A rational, and a bound on its error."""
    x = from_sympy(sympy.Rational(number.evalf(digits + 5, maxn=10 * digits)))
    return x, (1 + abs(x)) / 10**digits


def _vanishing_factor(p: Any, number: Any) -> Any:
    zeros, digits = real_zeros([p]), count(30, 30)
    while len(zeros) > 1:
        x, error = _approximation(number, next(digits))
        zeros = [zero for zero in zeros if zero.low - error <= x <= zero.high + error]
    return fmpq_poly(zeros[0].factor)
