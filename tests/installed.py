"""Check an installed wheel by its docstrings' examples and the tutorial. They need no extras."""

import doctest
import pkgutil
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import polewright as pw

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def importable(names):
    """The modules that work on symbols need sympy, which is optional. They may have no examples."""
    for name in names:
        try:
            yield import_module(name)
        except ModuleNotFoundError as error:
            if error.name != "sympy" or ">>>" in find_spec(name).loader.get_source(name):
                raise


def docstrings_hold():
    names = [module.name for module in pkgutil.walk_packages(pw.__path__, "polewright.")]
    results = [doctest.testmod(module, optionflags=FLAGS) for module in importable(names)]
    return any(result.attempted for result in results) and not any(r.failed for r in results)


def page_holds(page):
    text = page.read_text(encoding="utf-8").replace("```", "")
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    return doctest.DocTestRunner(optionflags=FLAGS).run(test).failed == 0


if __name__ == "__main__":
    pw.show_config()
    sys.exit(not (docstrings_hold() and page_holds(Path(__file__).parents[1] / "docs/tutorial.md")))
