"""Reads the time base and the sampling period of one system or of several."""

import math

from .._errors import InputError
from .._input.arguments import declared_discrete, flag, optional_number, period_of
from .._types import MatrixLike


def sampling(discrete: object, dt: object, **systems: MatrixLike) -> tuple[bool, float | None]:
    """Whether time is discrete, and the period if one is known. All who say must agree."""
    period = optional_number(dt, "dt")
    if period is not None and not 0 < period < math.inf:
        raise InputError(f"dt must be positive and finite, but is {period:g}")
    claims: list[tuple[str, bool, float | None]] = []
    if discrete is not None:
        claims.append((f"discrete is {discrete}", flag(discrete, "discrete"), None))
    if period is not None:
        claims.append((f"dt is {period}", True, period))
    for name, system in systems.items():
        if (declared := declared_discrete(system)) is not None:
            own = period_of(system, name)
            kind = f"has dt={own}" if own else f"is {'discrete' if declared else 'continuous'}"
            claims.append((f"the {name} {kind}", declared, own))
    for k, (words, is_discrete, step) in enumerate(claims):
        for earlier, was_discrete, other in claims[:k]:
            if is_discrete != was_discrete or (step and other and not math.isclose(step, other)):
                raise InputError(f"{earlier}, but {words}")
        period = period or step
    return bool(claims) and claims[0][1], period
