"""Run the benchmarks, all or those named. With --write, also update the manual's tables and plot."""

import argparse
from pathlib import Path

import full
import goals
import linear_algebra
import minimal
import peers
import strips
import varying
import widths
import workers

FIGURES = Path(__file__).parent.parent / "doc" / "figures"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="name", help="the name of a table in doc/figures")
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()

    def recurrences():
        text, curves = peers.recurrences()
        if options.write:
            peers.picture(curves).savefig(FIGURES / "peers.png")
        return text

    parts = {
        "goals": goals.goals,
        "comparisons": goals.comparisons,
        "trees": goals.factor_trees,
        "determinants": peers.determinants,
        "peers": recurrences,
        "minimal": minimal.minimal_recurrences,
        "strips": strips.strips,
        "linear_algebra": linear_algebra.linear_algebra,
        "spectra": linear_algebra.spectra,
        "varying": varying.varying,
        "full": full.full,
        "widths": widths.widths,
        "families": widths.families,
        "fastest": widths.fastest,
        "hard_cases": widths.hard_cases,
        "permanents": workers.permanents,
    }
    names = options.names or list(parts)
    parts |= {"widest": strips.widest, "workers": workers.workers}  # only on request, since they are long
    if unknown := set(names) - set(parts):
        parser.error(f"unknown benchmark {unknown.pop()}")
    for name in names:
        text = parts[name]()
        print(text, flush=True)
        if options.write:
            (FIGURES / f"{name}.txt").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
