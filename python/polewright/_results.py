"""What result objects share: they cannot be changed, and they print briefly."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


class Result:
    """The base of results, which are frozen dataclasses. Their arrays are read-only too."""

    def __post_init__(self) -> None:
        for value in list(vars(self).values()):
            if isinstance(value, np.ndarray):
                value.setflags(write=False)

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def _summary(self) -> dict[str, object]:
        """The rows of the printed form, by label. By default, every field but the matrices."""
        return {
            name.replace("_", " "): number_text(value)
            if isinstance(value, float | complex)
            else value
            for name, value in vars(self).items()
            if np.ndim(value) < 2
        }

    def __repr__(self) -> str:
        rows = self._summary()
        width = max(map(len, rows))
        lines = [type(self).__name__]
        for label, value in rows.items():
            prefix = f"  {label:<{width}}  "
            text = _array_text(value, prefix) if isinstance(value, np.ndarray) else value
            lines.append(f"{prefix}{text}")
        return "\n".join(lines)


def publish(namespace: dict[str, Any]) -> None:
    """Make tracebacks and pickles name the public place of each class, which will not move."""
    for name in namespace["__all__"]:
        if isinstance(namespace[name], type):
            namespace[name].__module__ = namespace["__name__"]


def _array_text(array: NDArray[Any], prefix: str) -> str:
    return np.array2string(
        array,
        max_line_width=100,
        prefix=prefix,
        separator=", ",
        threshold=24,
        edgeitems=2,
        formatter={"all": str if array.dtype == object else number_text},
    )


def number_text(value: Any) -> str:
    """Six digits, and no imaginary part where there is none."""
    real = f"{value.real + 0.0:.6g}"
    return f"{real}{value.imag:+.6g}j" if value.imag else real
