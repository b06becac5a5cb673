"""Find the gains for which a conditionally stable loop is stable. It needs `pip install sympy`."""

import sympy

import polewright as pw

s, K = sympy.symbols("s K")
numerator = s**2 + 2 * s + 4
denominator = s * (s + 4) * (s + 6) * (s**2 + 1.4 * s + 1)
closed_loop = denominator + K * numerator

print(f"The loop gain is K ({numerator}) / ({denominator}).\n")
print(pw.classical.routh_table(sympy.Poly(closed_loop, s)))

print("\ngain  poles on the right  with damping below 0.1")
for gain in (5, 40, 100, 200):
    f = closed_loop.subs(K, gain)
    poorly_damped = pw.count_zeros(f, pw.Sector.from_damping(0.1)).outside
    print(f"{gain:4}  {pw.count_zeros(f).outside:18}  {poorly_damped:22}")
