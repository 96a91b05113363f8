"""Time cgks beside rhoCentralFoam and PyFR, on the same triangles and one thread. See docs/performance.md.

It needs the cgks package, `pip install pyfr==3.1`, and Debian's openfoam, libxsmm-dev and libopenmpi-dev.
The solvers take turns, and each ratio is taken within a round, since a machine's speed wanders.
"""

import argparse
import statistics
from collections.abc import Callable

import cgks
import numpy as np
import run_cgks
import run_foam
import run_pyfr
from problems import SOD, VORTEX, Outcome, Reals


def spread(values: list[float]) -> str:
    return f"{statistics.median(values):.3g} ({min(values):.3g} to {max(values):.3g})"


def take_turns(runs: dict[str, Callable[[], Outcome]], rounds: int) -> dict[str, list[Outcome]]:
    turns = [{name: run() for name, run in runs.items()} for _ in range(rounds)]
    outcomes = {name: [turn[name] for turn in turns] for name in runs}
    for name, found in outcomes.items():
        seconds, step = spread([each.seconds for each in found]), statistics.median(each.nanoseconds for each in found)
        print(f"{name}: {found[0].cells} cells, error {found[0].error:.3g}, {step:.0f} ns a cell-step, {seconds} s")
    return outcomes


def report(text: str, first: list[Outcome], second: list[Outcome], measure: str) -> None:
    print(text, spread([getattr(a, measure) / getattr(b, measure) for a, b in zip(first, second, strict=True)]))


def columns_to_reach(error: float, run: Callable[[int], Outcome], start: int) -> int:
    """The fewest, from `start` in steps of two."""
    return next(columns for columns in range(start, 1000, 2) if run(columns).error <= error)


def sod(rounds: int) -> None:
    def own(columns: int) -> Outcome:
        return run_cgks.unsteady(SOD, columns)

    like_foam = columns_to_reach(run_foam.unsteady(SOD, 100).error, own, 70)
    like_pyfr = columns_to_reach(run_pyfr.unsteady(SOD, 100).error, own, 120)
    runs: dict[str, Callable[[], Outcome]] = {
        "f64": lambda: own(100),
        "rhoCentralFoam": lambda: run_foam.unsteady(SOD, 100),
        "f32": lambda: run_cgks.unsteady(SOD, 100, "f32"),
        "as good as rhoCentralFoam": lambda: own(like_foam),
        "PyFR": lambda: run_pyfr.unsteady(SOD, 100),
        "as good as PyFR": lambda: own(like_pyfr),
    }
    found = take_turns(runs, rounds)
    for precision in ["f64", "f32"]:
        report(
            f"a step in {precision} over rhoCentralFoam's:", found[precision], found["rhoCentralFoam"], "nanoseconds"
        )
    for peer in ["rhoCentralFoam", "PyFR"]:
        report(f"{peer}'s time over ours, at equal error:", found[peer], found[f"as good as {peer}"], "seconds")


def vortex(rounds: int) -> None:
    error = run_pyfr.unsteady(VORTEX, 20).error
    for cfl in [0.5, 1.4]:

        def own(columns: int, cfl: float = cfl) -> Outcome:
            return run_cgks.unsteady(VORTEX, columns, order=4, cfl=cfl)

        def matching(columns: int = columns_to_reach(error, own, 28)) -> Outcome:
            return own(columns)

        found = take_turns({"PyFR": lambda: run_pyfr.unsteady(VORTEX, 20), "order 4": matching}, rounds)
        report(f"our time at CFL {cfl} over PyFR's, at equal error:", found["order 4"], found["PyFR"], "seconds")


def stable_steps() -> None:
    """The error at each CFL number, until the run diverges."""
    for problem, order in [(SOD, 3), (VORTEX, 3), (VORTEX, 4)]:
        for cfl in np.arange(5, 15) / 10:
            try:
                print(
                    f"{problem.name}, order {order}, CFL {cfl}: {run_cgks.unsteady(problem, 60, 'f64', order, cfl).error:.3g}"
                )
            except cgks.DivergedError:
                break


def first_within(history: Reals, share: float) -> int:
    """The first entry from which all are within a share of the final value, the mean of the last quarter."""
    misses = np.flatnonzero(np.abs(history / history[-(len(history) // 4) :].mean() - 1) > share)
    return int(misses[-1]) + 1 if len(misses) else 0


def foam_steps(longest: int) -> int:
    """Until its heating is within 1%, or within its own swing if that is more."""
    history, _ = run_foam.cylinder(longest, 1000)
    swing = np.abs(history[len(history) // 2 :] / history[-(len(history) // 4) :].mean() - 1).max()
    print(f"over the last half of its run, rhoCentralFoam's heating swings by {100 * swing:.2g}%")
    return 1000 * (first_within(history, max(0.01, swing)) + 1)


def cylinder(rounds: int, theirs: int) -> None:
    ours = 10 * (first_within(run_cgks.cylinder(1500, 10)[0], 0.01) + 1)
    print(f"rhoCentralFoam needs {theirs} steps, and cgks {ours} iterations")
    pairs = [(theirs * run_foam.cylinder(1000, 1000)[1], run_cgks.cylinder(ours, 10)[1][-1]) for _ in range(rounds)]
    print("its seconds:", spread([pair[0] for pair in pairs]), "and ours:", spread([pair[1] for pair in pairs]))
    print("its time over ours:", spread([first / second for first, second in pairs]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=["sod", "vortex", "cfl", "cylinder"])
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--longest", type=int, default=60_000, help="rhoCentralFoam's steps on the cylinder")
    parser.add_argument("--known", type=int, help="the steps that it needs there, from an earlier run")
    given = parser.parse_args()
    studies: dict[str, Callable[[], None]] = {
        "sod": lambda: sod(given.rounds),
        "vortex": lambda: vortex(given.rounds),
        "cfl": stable_steps,
        "cylinder": lambda: cylinder(given.rounds, given.known or foam_steps(given.longest)),
    }
    studies[given.study]()


if __name__ == "__main__":
    main()
