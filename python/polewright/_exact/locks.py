"""The state that exact methods share between threads, kept sound across a fork."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# Held around an import that is put off until it is needed. A fork waits for it, or the child would
# inherit a half-made module, locked by a thread that it does not have.
IMPORTING = threading.RLock()

_precision_lock = threading.RLock()
_precisions_before: list[int] = []


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """python-flint has one working precision for the whole process."""
    from flint import ctx

    with _precision_lock:
        _precisions_before.append(ctx.prec)
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec = _precisions_before[-1]
            _precisions_before.pop()


def _resume_in_child() -> None:
    """Finish for a thread that held the precision, since it does not run here."""
    global _precision_lock
    IMPORTING.release()
    if _precision_lock.acquire(blocking=False):
        _precision_lock.release()
        return
    _precision_lock = threading.RLock()
    if _precisions_before:
        from flint import ctx

        ctx.prec = _precisions_before[0]
        _precisions_before.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=IMPORTING.acquire, after_in_parent=IMPORTING.release, after_in_child=_resume_in_child
    )
