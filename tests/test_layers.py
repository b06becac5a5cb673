"""The folders of the C++ core depend one way, as docs/architecture.md lists them."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCES = ROOT / "cpp" / "src"


def documented_order():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    return re.findall(r"^\| `cpp/src/([a-z/]+)` \|", page, re.MULTILINE)


def includes():
    """Each pair of a folder and another that it includes from."""
    for path in SOURCES.rglob("*.?pp"):
        folder = path.parent.relative_to(SOURCES).as_posix()
        for other in re.findall(r'#include "([a-z/]+)/', path.read_text(encoding="utf-8")):
            if other not in (folder, "polewright"):
                yield folder, other


def test_each_folder_includes_only_those_below_it():
    order = documented_order()
    assert {p.parent.relative_to(SOURCES).as_posix() for p in SOURCES.rglob("*.?pp")} == {*order}
    assert {pair for pair in includes() if order.index(pair[0]) > order.index(pair[1])} == set()


def test_the_methods_know_neither_each_other_nor_the_evaluator():
    apart = {"placement/methods/single", "placement/methods/multi", "placement/evaluate"}
    assert {pair for pair in includes() if apart.issuperset(pair)} == set()


def test_no_two_headers_define_a_type_of_one_name():
    """The linker would give one of them the other's inline members, and say nothing."""
    headers = [path for path in SOURCES.rglob("*.hpp") if path.parent.name != "kernels"]
    text = "".join(path.read_text(encoding="utf-8") for path in headers)
    names = re.findall(r"^(?:struct|class|enum class) (\w+) [^;\n]*{", text, re.MULTILINE)
    assert "Problem" in names
    assert {name for name in names if names.count(name) > 1} == set()


def test_every_call_on_matrices_also_takes_eigens_expressions():
    headers = ROOT / "cpp" / "include" / "polewright"
    text = "".join(path.read_text(encoding="utf-8") for path in headers.glob("*.hpp"))
    calls = set(re.findall(r"^POLEWRIGHT_API \S+\s+(\w+)\([^;]*MatrixView \w+[,)]", text, re.M))
    overloads = (headers / "eigen_calls.hpp").read_text(encoding="utf-8")
    assert {"place", "inertia", "place_subspace"} <= calls
    assert calls - set(re.findall(r"\w+", overloads)) == set()
