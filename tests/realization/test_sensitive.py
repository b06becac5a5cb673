"""Right, or the call says why not, on systems whose answers are easily lost."""

import pytest

from sensitive import CALLS, FAMILIES


@pytest.mark.parametrize("family", FAMILIES)
def test_nothing_is_missed_in_silence_or_wrongfully_refused(family):
    for index, system in enumerate(FAMILIES[family]()):
        # The exact Gramians of the larger ones are slow.
        for call in CALLS if len(system.A) <= 10 or index % 8 == 0 else ("zeros", "realization"):
            assert system.outcome(call) in ("right", "warned", "refused"), (system.name, call)


def test_sampled_chains_need_no_warning():
    for system in FAMILIES["sampled chains"]():
        assert system.outcome("zeros") == system.outcome("realization") == "right", system.name
