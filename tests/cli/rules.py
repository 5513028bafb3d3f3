"""Checks that mo-quad's value is that of the rule which it names, on coarse and noisy tables."""
import re
import subprocess

import numpy as np


def spline_integral(x, y, degree):
    """Of the spline with no knots next to its ends, from truncated powers."""
    u = (x - x[0]) / (x[-1] - x[0])
    inner = u[(degree + 1) // 2 : -(degree + 1) // 2]
    starts = np.r_[np.zeros(degree + 1), inner]
    powers = np.r_[np.arange(degree + 1), np.full(inner.size, degree)]
    coefficients = np.linalg.solve(np.maximum(u[:, None] - starts, 0) ** powers, y)
    return (x[-1] - x[0]) * coefficients @ ((1 - starts) ** (powers + 1) / (powers + 1))


RULES = {
    "trapezoid": lambda x, y: np.diff(x) @ (y[1:] + y[:-1]) / 2,
    "cubic-spline": lambda x, y: spline_integral(x, y, 3),
    "quintic-spline": lambda x, y: spline_integral(x, y, 5),
}


def run(tables, *options):
    text = "\n\n\n".join("\n".join(f"{a:.17g} {b:.17g}" for a, b in zip(*table)) for table in tables)
    output = subprocess.run(["mo-quad", *options], input=text, capture_output=True, text=True, check=True)
    return output.stdout.split("\n\n\n")


rng = np.random.default_rng(0)
tables = []
for rows in list(range(5, 15)) * 4:
    for unevenness, direction in ((0, 1), (0, -1), (0.7, 1), (0.7, -1)):
        x = direction * (np.arange(rows) + unevenness * rng.uniform(size=rows)) / 8
        tables.append((x, np.sin(5 * x + 1) + 0.02 * rng.normal(size=rows)))

seen = set()
for (x, y), whole, running in zip(tables, run(tables), run(tables, "--cumulative")):
    value = float(whole.split()[-2])
    assert abs(float(running.split()[-1]) - value) < 1e-14
    for rule in re.findall(r"rule=(\S+)", whole):
        assert abs(value - RULES[rule](x, y)) < 1e-9, (rule, x, y)
        seen.add(rule)
assert seen == set(RULES)
