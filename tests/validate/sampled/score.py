"""Scores mo-apply and mo-quad, from the PATH, on seeded tables whose answers are known.

Prints one table, and exits with status 1 if a target is missed. Needs NumPy and SciPy.
"""
import argparse
import sys
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from rivals import INTEGRAL, RUNNING, rms, truth
from trials import Trial, plain_trials, smoothed_trials


@dataclass
class Score:
    """One row of the table. `value` must lie from `low` to `high`."""

    quantity: str
    cases: int
    value: float
    low: float = -np.inf
    high: float = np.inf

    def passes(self) -> bool:
        return self.low <= self.value <= self.high

    def __str__(self) -> str:
        figures = f"{self.quantity:<72}{self.cases:>6}{self.value:>8.3g}"
        if np.isinf(self.low) and np.isinf(self.high):
            return figures
        target = f">= {self.low:g}" if np.isfinite(self.low) else f"<= {self.high:g}"
        return f"{figures}  {target:<8}{'ok' if self.passes() else 'MISSED'}"


def percent(quantity: str, events: Iterable[float], **bounds: float) -> Score:
    values = list(events)
    return Score(f"{quantity}, %", len(values), 100 * float(np.mean(values)), **bounds)


def median(quantity: str, ratios: Iterable[float], **bounds: float) -> Score:
    values = list(ratios)
    return Score(f"{quantity}, median", len(values), float(np.median(values)), **bounds)


def accuracy(trials: list[Trial]) -> list[Score]:
    """A rival's error in one number is now and then tiny by luck, so the figure for whole integrals
    alone is shown beside a spline's own."""
    single = [t for t in trials if t.order != RUNNING]
    by_rows = [t for t in trials if t.order != INTEGRAL]
    whole = [t for t in trials if t.order == INTEGRAL and np.isfinite(t.rival_errors["quintic"])]
    simple, spline = "3 times worse than numpy.gradient or trapezoids", "10 times worse than the better spline"
    return [
        percent(f"{simple}: running integrals", (t.loss("simple") > 3 for t in by_rows), high=1),
        percent(f"{simple}: whole integrals", (t.loss("simple") > 3 for t in single), high=1),
        percent(f"{spline}: running integrals", (t.loss("spline") > 10 for t in by_rows), high=1),
        percent(f"{spline}: whole integrals", (t.loss("spline") > 10 for t in single)),
        percent("  of those, the integrals alone", (t.loss("spline") > 10 for t in whole)),
        percent("  and the quintic spline on them", (t.loss("spline", of="quintic") > 10 for t in whole)),
    ]


def warnings(trials: list[Trial]) -> list[Score]:
    return [
        percent("Warned, if wrong by half its size", (t.warned for t in trials if t.error > t.size / 2), low=95),
        percent("Warned, though right to 1%", (t.warned for t in trials if t.error < t.size / 100), high=5),
    ]


def estimates(tool: str, trials: list[Trial], coverage: float) -> list[Score]:
    """Each case counts alike, however many rows it has."""
    excess = (float(np.median(t.estimates / np.maximum(t.misses, 1e-300))) for t in trials)
    return [
        percent(f"{tool} covers the error", (float(np.mean(t.misses <= t.estimates)) for t in trials), low=coverage),
        median(f"{tool} over the error", excess, high=30),
    ]


def usefulness(integrals: list[Trial]) -> Score:
    """A peak that only one row touches keeps a larger estimate, so this stays just short of 100%."""
    easy = [
        t
        for t in integrals
        if (t.case.y.min() >= 0 or t.case.y.max() <= 0) and t.rival_errors["simple"] < rms(truth(t.case, INTEGRAL)) / 10
    ]
    quantity = "Estimate under half the integral (one sign, trapezoid within 10%)"
    return percent(quantity, (t.estimates[0] < t.size / 2 for t in easy), low=99)


def smoothing(trials: list[Trial]) -> list[Score]:
    def losses(rival: str) -> list[float]:
        return [t.loss(rival) for t in trials if rival in t.rival_errors]

    return [
        percent("--smooth within 1.5 times the best Savitzky-Golay filter", (r <= 1.5 for r in losses("filter")), low=80),
        median("--smooth over make_smoothing_spline", losses("smoothing spline"), high=1),
        *estimates("--smooth --error", trials, 90),
    ]


def all_scores(plain: list[Trial], smoothed: list[Trial]) -> list[Score]:
    integrals = [t for t in plain if t.order == INTEGRAL]
    return [
        *accuracy(plain),
        *warnings([t for t in plain if t.order != RUNNING]),
        *estimates("--error", [t for t in plain if t.order > 0], 90),
        *estimates("mo-quad's estimate", integrals, 95),
        usefulness(integrals),
        *smoothing(smoothed),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1, help="draw other cases")
    seed = parser.parse_args().seed
    plain, smoothed = plain_trials(seed, rounds=5), smoothed_trials(seed, rounds=3)
    for trial in plain + smoothed:
        trial.run()
    scores = all_scores(plain, smoothed)
    print(f"{'Sampled data':<72}{'Cases':>6}{'Value':>8}  Target", *scores, sep="\n")
    return 0 if all(score.passes() for score in scores) else 1


if __name__ == "__main__":
    sys.exit(main())
