"""Run the benchmarks on one thread, verify every answer, and print the tables."""

import argparse
import sys
import warnings
from importlib import import_module
from pathlib import Path

from threadpoolctl import threadpool_limits
from tqdm import tqdm

from harness import HEADINGS, Row, Table, describe_machine

# Each has `cases(smoke)`, a list of calls that give rows and tables.
SUITES = [
    "real_plants",
    "single_input",
    "single_input_accuracy",
    "controllability",
    "multi_input",
    "objectives",
    "output_feedback",
    "controllers",
    "many_plants",
    "sparse_plants",
    "si_units",
    "plants",
    "promise",
    "parallel",
    "equations",
    "realization",
    "frequency",
    "hard_systems",
    "location",
    "structure",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)}; all by default")
    parser.add_argument("--smoke", action="store_true", help="small sizes, to see that it runs")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")

    # The problems and the exact oracles are those of the tests.
    sys.path += [str(Path(__file__).parents[1] / folder) for folder in ("tests", "examples")]
    modules = [import_module(name) for name in arguments.suites or SUITES]
    cases = [case for module in modules for case in module.cases(arguments.smoke)]
    warnings.filterwarnings("ignore", module=r"(scipy|control|slycot)\.")
    # The limit reaches only libraries that are loaded, so it comes after the imports.
    with threadpool_limits(1):
        findings = [found for case in tqdm(cases, unit="case", leave=False) for found in case()]

    print(describe_machine())
    if rows := [found.cells() for found in findings if isinstance(found, Row)]:
        print(f"\n{Table('Speed and memory', HEADINGS, rows)}")
    for found in findings:
        if isinstance(found, Table):
            print(f"\n{found}")


if __name__ == "__main__":
    main()
