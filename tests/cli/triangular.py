"""usage: triangular.py METHOD N...

The largest error of a triangular scheme for u_t = ((1 + x) u_x)_x + f with u = sin(2x + 3t), at
t = 1/4 and with the step h^2/4, by dense matrices.
"""
import sys

import numpy as np


def error(method, n):
    x, tau = np.linspace(0, 1, n + 1), 1 / (4 * n * n)
    slope = np.diff(np.eye(n + 1), axis=0) * n
    a = slope.T @ np.diag(1 + (x[1:] + x[:-1]) / 2) @ slope
    lower = np.tril(a, -1) + np.diag(np.diag(a)) / 2
    y = np.sin(2 * x)
    for step in range(n * n):
        t = step * tau
        phase = 2 * x + 3 * (t + tau / 2)
        rate = np.cos(phase) + 4 * (1 + x) * np.sin(phase) - a @ y
        rate[::n] = (np.sin(2 * x + 3 * (t + tau)) - y)[::n] / tau
        halves = {
            "saulyev": [lower],
            "saulyev-alt": [lower.T if step % 2 else lower],
            "triangular": [lower / 2, lower.T / 2],
        }
        for half in halves[method]:
            b = np.eye(n + 1) + tau * half
            b[::n] = np.eye(n + 1)[::n]
            rate = np.linalg.solve(b, rate)
        y += tau * rate
    return abs(y - np.sin(2 * x + 0.75)).max()


print(*(error(sys.argv[1], int(n)) for n in sys.argv[2:]))
