"""Schedule a cart-pole's gain over a grid of bob masses and lengths, with Dask.

It needs `pip install "dask[array]"`. Inside `with distributed.Client(address):` the same code runs
on a cluster whose workers have polewright.
"""

import dask.array as da
import numpy as np
from numpy.typing import NDArray

import polewright as pw

Array = NDArray[np.float64]

CART = 1.0  # kg
GRAVITY = 9.81  # m/s^2
POLES = [-2 + 1j, -2 - 1j, -5, -6]


def cart_poles(bob: Array, length: Array) -> tuple[Array, Array]:
    """The stacks of A and B at these operating points."""
    grid = np.broadcast_shapes(bob.shape, length.shape)
    A, B = np.zeros((*grid, 4, 4)), np.zeros((*grid, 4, 1))
    A[..., 0, 1] = A[..., 2, 3] = 1
    A[..., 1, 2] = -bob * GRAVITY / CART
    A[..., 3, 2] = (CART + bob) * GRAVITY / (CART * length)
    B[..., 1, 0] = 1 / CART
    B[..., 3, 0] = -1 / (CART * length)
    return A, B


def gains(bobs: Array, lengths: Array) -> Array:
    # Dask already runs one task on each core.
    return pw.place_batch(*cart_poles(bobs[:, None], lengths), POLES, workers=1).gain


def schedule(bobs: Array, lengths: Array, chunk: int) -> da.Array:
    """The gains, of shape (bobs, lengths, 1, 4). Each block builds its own systems."""
    rows, columns = da.from_array(bobs, chunk), da.from_array(lengths, chunk)
    meta = np.empty((0, 0, 1, 4))
    return da.blockwise(
        gains, "blmn", rows, "b", columns, "l", new_axes={"m": 1, "n": 4}, meta=meta
    )


if __name__ == "__main__":
    table = schedule(np.linspace(0.05, 0.5, 200), np.linspace(0.2, 2, 200), chunk=50).compute()
    print(f"{table.shape[0]} x {table.shape[1]} operating points")
    print("lightest and shortest:", table[0, 0, 0].round(3))
    print("heaviest and longest: ", table[-1, -1, 0].round(3))
