"""Right, or the call says why not: zeros, realizations and Gramians against exact arithmetic."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial

from harness import Table
from sensitive import CALLS, FAMILIES, OUTCOMES


def compare(step: int) -> Iterator[Table]:
    rows, found = [], []
    for family, members in FAMILIES.items():
        systems = list(members())[::step]
        for call in CALLS:
            outcomes = {system.name: system.outcome(call) for system in systems}
            counts = Counter(outcomes.values())
            rows.append([family, call, *(str(counts[outcome]) for outcome in OUTCOMES)])
            found += [
                f"{name}, {call}: {outcome}"
                for name, outcome in outcomes.items()
                if outcome in OUTCOMES[-2:]
            ]
    yield Table("Sensitive systems, against exact arithmetic", ["family", "call", *OUTCOMES], rows)
    if found:
        raise SystemExit("\n".join(["the promise is broken:", *found]))


def cases(smoke: bool) -> list[Callable[[], Iterator[Table]]]:
    return [partial(compare, 20 if smoke else 1)]
