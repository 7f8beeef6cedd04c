"""Remake stored results: ``python -m studies [NAME ...]``. An interrupted run resumes."""

import argparse
from pathlib import Path

import alloclib as al
from studies.chapters import causes
from studies.experiments import EXPERIMENTS
from studies.results import store
from studies.trials import TRIALS, trial

ROOT = Path(__file__).resolve().parents[1]
NAMES = (*EXPERIMENTS, *TRIALS, "causes")


def main() -> None:
    """Run the named experiments, or all, and write their summaries."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"unknown {sorted(unknown)}; choose from {', '.join(NAMES)}")
    for name in arguments.names or NAMES:
        if name == "causes":
            print(store(name, causes(arguments.workers)))
            continue
        if name in TRIALS:
            print(store(name, trial(name, workers=arguments.workers)))
            continue
        experiment = EXPERIMENTS[name]
        frames = [
            al.run_study(
                experiment.scenarios,
                workers=arguments.workers,
                out=ROOT / "runs" / name / run.folder,
                **run.arguments,
            )
            for run in experiment.runs
        ]
        print(store(name, experiment.summary(frames)))


if __name__ == "__main__":
    main()
