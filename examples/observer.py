"""Balance the cart-pole from its two measured positions, and simulate it with python-control.

It needs `pip install control`.
"""

import control
import numpy as np

import polewright as pw
from cart_pole import POLES, A, B

plant = control.ss(A, B[:, None], [[1, 0, 0, 0], [0, 0, 1, 0]], 0)
K = pw.place(plant, POLES).gain
L = pw.place_observer(plant, [-15 + 5j, -15 - 5j, -20, -24]).gain

# The controller estimates the state from the output, and feeds that estimate back.
controller = control.ss(plant.A - plant.B @ K - L @ plant.C, L, K, 0)
loop = control.feedback(plant, controller)
print("The loop is stable:", pw.is_stable(loop))

# The pendulum starts 0.1 rad from upright, which the controller does not know.
response = control.initial_response(loop, np.linspace(0, 4, 9), [0, 0, 0.1, 0, 0, 0, 0, 0])
print("time (s)  cart (m)  angle (rad)  error of the estimate")
for time, x in zip(response.time, response.states.T, strict=True):
    print(f"{time:8.1f}  {x[0]:8.4f}  {x[2]:11.4f}  {np.linalg.norm(x[:4] - x[4:]):21.1e}")
