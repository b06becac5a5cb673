"""Check an installed wheel by its docstrings' examples, which need no other package."""

import doctest
import pkgutil
import sys
from importlib import import_module

import polewright as pw

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def docstrings_hold():
    names = [module.name for module in pkgutil.walk_packages(pw.__path__, "polewright.")]
    results = [doctest.testmod(import_module(name), optionflags=FLAGS) for name in names]
    return any(result.attempted for result in results) and not any(r.failed for r in results)


if __name__ == "__main__":
    pw.show_config()
    sys.exit(not docstrings_hold())
