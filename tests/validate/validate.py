"""usage: validate.py [--pictures FOLDER] [MODULE_OR_CASE...]

Runs the standard cases with the mo-solve that is on the PATH, and prints each beside its reference.
With a folder for their pictures they run at full size, and otherwise in a small form.
"""
import argparse
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import bodies
import shocks
import smooth
import viscous
from harness import Bench, Case, Result


def row(r: Result) -> str:
    value = f"{r.value:.2g}" if r.low == 0 else f"{r.value:.5g}"
    digits = 7 if r.high - r.low < 1e-4 * abs(r.high) else 5
    bound = f"{r.high:.2g}" if r.low == 0 else f"{r.low:.{digits}g} to {r.high:.{digits}g}"
    return f"| {r.case} | {r.quantity} | {value} | {r.reference} | {bound}{'' if r.passes() else ', MISSED'} |"


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--pictures", type=Path)
    parser.add_argument("names", nargs="*")
    options = parser.parse_args()
    if options.pictures:
        options.pictures.mkdir(parents=True, exist_ok=True)
    cases = [
        case
        for case in smooth.CASES + viscous.CASES + shocks.CASES + bodies.CASES
        if not options.names or {case.__name__, case.__module__} & set(options.names)
    ]

    def run(case: Case) -> list[Result]:
        start = time.monotonic()
        results = case(Bench(options.pictures))
        print(f"{case.__name__}: {time.monotonic() - start:.1f} s", file=sys.stderr)
        return results

    os.environ["OMP_NUM_THREADS"] = "1"  # the cases share out the cores
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = [r for some in pool.map(run, cases) for r in some]
    print("| Case | Quantity | Ours | Reference | Bound |\n|---|---|---|---|---|")
    print("\n".join(map(row, results)))
    return 0 if results and all(r.passes() for r in results) else 1


if __name__ == "__main__":
    sys.exit(main())
