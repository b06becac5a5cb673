"""Timing, memory and the table. A row is a ratio to a peer, measured in the same run."""

import os
import pickle
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from polewright import _core


@dataclass(frozen=True)
class Row:
    """One comparison. `goal` is the least speed-up, or with `at_most` the greatest cost ratio."""

    task: str
    size: str
    peer: str
    ours: float
    theirs: float
    goal: float | None = None
    at_most: bool = False
    verified: str = ""
    unit: str = "s"

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs if self.at_most else self.theirs / self.ours

    @property
    def met(self) -> bool:
        if self.goal is None:
            return True
        return self.ratio <= self.goal if self.at_most else self.ratio >= self.goal

    def cells(self) -> list[str]:
        show = seconds if self.unit == "s" else lambda size: f"{size / 1e6:.3g} MB"
        ratio = f"{self.ratio:.3g}x {'the cost' if self.at_most else 'faster'}"
        goal = "" if self.goal is None else f"{'<=' if self.at_most else '>='} {self.goal:g}"
        goal += "" if self.met else " MISSED"
        ours, theirs = show(self.ours), show(self.theirs)
        return [self.task, self.size, ours, self.peer, theirs, ratio, goal, self.verified]


HEADINGS = ["task", "size", "ours", "peer", "theirs", "ratio", "goal", "verified"]


@dataclass(frozen=True)
class Table:
    """Findings that are not a race."""

    title: str
    headings: list[str]
    rows: list[list[str]]

    def __str__(self) -> str:
        lines = [self.headings, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        lines.insert(1, ["-" * width for width in widths])
        body = ("| " + " | ".join(map(str.ljust, line, widths)) + " |" for line in lines)
        return "\n".join([self.title, "", *body])


def seconds(duration: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if duration >= size:
            return f"{duration / size:.3g} {unit}"
    return f"{duration * 1e6:.3g} us"


def race(*calls: Callable[[], object], budget: float) -> list[float]:
    """The best time of each call. They take turns, so that a busy spell falls on all alike."""
    best = [float("inf")] * len(calls)
    end = time.perf_counter() + budget
    while True:
        for i, call in enumerate(calls):
            turn_ends = time.perf_counter() + 0.01
            while (start := time.perf_counter()) < turn_ends:
                call()
                best[i] = min(best[i], time.perf_counter() - start)
        if time.perf_counter() > end:
            return best


def verify(error: float, limit: float, what: str) -> str:
    """Stop the run on a wrong answer: its time would mean nothing."""
    if not error <= limit:
        raise SystemExit(f"wrong answer: {what} is {error:.1e}, above {limit:.0e}")
    return f"{what} {error:.0e}"


CAN_MEASURE_MEMORY = Path("/proc/self/clear_refs").exists()

_PEAK_MEMORY = """
import pickle, re, sys
from pathlib import Path
call = pickle.load(sys.stdin.buffer)
def resident(field):
    return 1024 * int(re.search(field + r":\\s*(\\d+)", Path("/proc/self/status").read_text())[1])
Path("/proc/self/clear_refs").write_text("5")
before = resident("VmRSS")
result = call()
print(resident("VmHWM") - before)
"""


def peak_memory(call: Callable[[], object]) -> int:
    """The bytes by which a picklable call raises the resident peak of a fresh process."""
    done = subprocess.run(
        [sys.executable, "-c", _PEAK_MEMORY],
        input=pickle.dumps(call),
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"},
        stdout=subprocess.PIPE,
        check=True,
    )
    return int(done.stdout)


def memory_rows(function: Callable[[Any], object], n: int) -> Iterator[Row]:
    """On random matrices of order n and 2n, which shows how it grows."""
    for size in (n, 2 * n) if CAN_MEASURE_MEMORY else ():
        A = np.random.default_rng(0).standard_normal((size, size))
        peak = peak_memory(partial(function, A))
        yield Row(
            "its peak memory", f"n={size}", "n^2 doubles", peak, A.nbytes, None, True, unit="B"
        )


def describe_machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    packages = ["numpy", "scipy", "ctrlsys", "control", "slycot"]
    return (
        f"{next(names, platform.machine())}, {platform.system()}, "
        f"{_core.instruction_set()} kernels, one thread\n"
        f"polewright {_core.version()}, Python {platform.python_version()}, "
        + ", ".join(f"{p} {version(p)}" for p in packages)
    )
