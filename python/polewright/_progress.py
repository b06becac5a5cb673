"""A progress bar on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with the number done. The bar is tqdm's if that is installed."""
    try:
        from tqdm.auto import tqdm
    except ImportError:
        try:
            yield lambda done: _draw(done, total)
        finally:
            print(file=sys.stderr)
    else:
        with tqdm(total=total, unit=" systems") as bar:
            yield lambda done: bar.update(done - bar.n)


def _draw(done: int, total: int) -> None:
    filled = "#" * (30 * done // max(total, 1))
    print(f"\r|{filled:<30}| {done}/{total}", end="", file=sys.stderr, flush=True)
