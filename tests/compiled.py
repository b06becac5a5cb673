"""Compiles exported controllers and runs them, here or on an emulated Cortex-M4.

As a script it does the latter for each machine and for the levitator, and prints their sizes.
"""

import os
import subprocess
import tempfile
from pathlib import Path

import control
import numpy as np

import levitator
from machines import MACHINES

BOARD = Path(__file__).with_name("cortex_m4")
LEVITATOR = Path(levitator.__file__).with_suffix(".c")
STRICT = ["-std=c99", "-O2", "-pedantic", "-Werror", "-Wall", "-Wextra", "-Wconversion", "-Wshadow"]
ARM = ["arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"]

# The plant is sampled, has no D, and runs in double. Its last table is the reference.
_LOOP = """
#include <stdio.h>
#include "law.h"
#include "law.h"
%(tables)s
int main(void) {
    double x[%(n)d] = {0}, next[%(n)d];
    %(real)s r[law_REFERENCES], y[law_MEASUREMENTS], u[law_INPUTS];
    law_state state;
    law_init(&state);
    for (int k = 0; k < %(steps)d; ++k) {
        for (int i = 0; i < law_REFERENCES; ++i) r[i] = (%(real)s)R[k %% %(period)d][i];
        for (int i = 0; i < law_MEASUREMENTS; ++i) {
            double sum = 0;
            for (int j = 0; j < %(n)d; ++j) sum += C[i][j] * x[j];
            y[i] = (%(real)s)sum;
            printf("%%.17g ", sum);
        }
        law_step(&state, r, y, u);
        for (int i = 0; i < %(n)d; ++i) {
            next[i] = 0;
            for (int j = 0; j < %(n)d; ++j) next[i] += A[i][j] * x[j];
            for (int j = 0; j < law_INPUTS; ++j) next[i] += B[i][j] * (double)u[j];
        }
        for (int i = 0; i < %(n)d; ++i) x[i] = next[i];
        for (int j = 0; j < law_INPUTS; ++j) printf("%%.17g ", (double)u[j]);
        puts("");
    }
    return 0;
}
"""


def command(*words):
    done = subprocess.run(
        words, capture_output=True, text=True, timeout=120, stdin=subprocess.DEVNULL
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_here(source, folder):
    command(os.environ.get("CC", "cc"), *STRICT, f"-I{folder}", source, "-o", folder / "loop")
    return command(folder / "loop")


def run_on_cortex_m4(source, folder):
    board = [BOARD / "start.c", "--specs=rdimon.specs", "-Wl,--section-start=.vectors=0"]
    command(*ARM, *STRICT, f"-I{folder}", source, *board, "-o", folder / "loop")
    machine = ["-machine", "mps2-an386", "-display", "none", "-nic", "none", "-semihosting"]
    return command("qemu-system-arm", *machine, "-kernel", folder / "loop")


def sampled_with_delay(plant, dt, delay):
    """By python-control, for a delay of at most one sample."""
    plant = control.ss(plant)
    whole, (n, m) = control.c2d(plant, dt), plant.B.shape
    if not delay:
        return whole
    late = control.c2d(plant, dt - delay).B if delay < dt else np.zeros((n, m))
    A = np.block([[whole.A, whole.B - late], [np.zeros((m, n + m))]])
    return control.ss(A, np.vstack([late, np.eye(m)]), np.hstack([plant.C, plant.D]), 0, dt)


def closed_through_c(controller, sampled, r, folder, dtype="float32", run=run_here):
    """The outputs and then the inputs at each sample."""
    rows = r if np.ptp(r, axis=0).any() else r[:1]
    tables = "".join(
        f"static const double {name}[{len(M)}][{M.shape[1]}] = "
        + str(M.tolist()).translate(str.maketrans("[]", "{}"))
        + ";\n"
        for name, M in zip("ABCR", (sampled.A, sampled.B, sampled.C, rows), strict=True)
    )
    real = "float" if dtype == "float32" else "double"
    sizes = {"n": len(sampled.A), "steps": len(r), "period": len(rows)}
    (folder / "law.h").write_text(controller.to_c("law", dtype=dtype))
    (folder / "loop.c").write_text(_LOOP % {"tables": tables, "real": real, **sizes})
    return np.loadtxt(run(folder / "loop.c", folder).splitlines())


def difference_from_simulate(machine, folder, dtype="float32", run=run_here):
    """Relative to each signal's largest value."""
    controller, options = machine.design(), machine.options
    expected = controller.simulate(machine.duration, reference=machine.reference)
    sampled = sampled_with_delay(machine.plant, options["dt"], options.get("delay"))
    found = closed_through_c(controller, sampled, expected.r, folder, dtype, run)
    both = np.hstack([expected.y, expected.u])
    return (abs(found - both) / abs(both).max(axis=0)).max()


def sizes_on_cortex_m4(controller, folder):
    """The bytes of code with its constants, and of state."""
    (folder / "law.h").write_text(controller.to_c("law"))
    (folder / "size.c").write_text(
        '#include "law.h"\nlaw_state state;\nvoid init(void) { law_init(&state); }\n'
        "void step(const float *r, const float *y, float *u) { law_step(&state, r, y, u); }\n"
    )
    flags = [*STRICT, "-Os", "-Wdouble-promotion", "-ffreestanding"]
    command(*ARM, *flags, "-c", folder / "size.c", "-o", folder / "size.o")
    assert not command("arm-none-eabi-nm", "--undefined-only", folder / "size.o")
    code, _, state = command("arm-none-eabi-size", folder / "size.o").splitlines()[1].split()[:3]
    return f"{len(controller.A):5} {code:>11} {state:>12}"


if __name__ == "__main__":
    print(f"{'design':16} order  code bytes  state bytes  result on the Cortex-M4")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for build in MACHINES:
            difference = difference_from_simulate(build(), folder, run=run_on_cortex_m4)
            assert difference < 1e-3, build.__name__
            sizes = sizes_on_cortex_m4(build().design(), folder)
            print(f"{build.__name__:16} {sizes}  within {difference:.0e} of simulate")
        (folder / "levitator.h").write_text(levitator.controller.to_c("levitator"))
        sizes = sizes_on_cortex_m4(levitator.controller, folder)
        print(f"{'levitator':16} {sizes}  {run_on_cortex_m4(LEVITATOR, folder).strip()}")
