"""Run benchmarks: ``python -m benchmarks [--save] [NAME ...]``. Use an idle machine."""

import argparse

from benchmarks.growth import gaps, growth, hundreds, owners
from benchmarks.limits import limits
from benchmarks.page import page
from benchmarks.speed import speed
from studies.results import store

BENCHMARKS = {run.__name__: run for run in (speed, page, growth, gaps, hundreds, owners, limits)}


def main() -> None:
    """Print each named benchmark's table, or all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--save", action="store_true", help="replace the figures in the book")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(BENCHMARKS):
        parser.error(f"unknown {sorted(unknown)}; choose from {', '.join(BENCHMARKS)}")
    for name in arguments.names or BENCHMARKS:
        table = BENCHMARKS[name]()
        print(table.to_string(index=False, float_format="{:.4g}".format), end="\n\n", flush=True)
        if arguments.save:
            store(name, table)


if __name__ == "__main__":
    main()
