"""usage: baselines.py gradient FILE | scan POINTS"""
import math
import sys

import numpy as np

TERMS = 12
EXP = np.array([1 / math.factorial(k) for k in range(TERMS)])
ONE = np.eye(TERMS)[0]
ODD = np.arange(TERMS) % 2
D0, D2 = 2 * EXP * ODD, 2 * EXP * (1 - ODD) - 2 * ONE


def gradient(path):
    x, y = np.loadtxt(path, unpack=True)
    np.savetxt(sys.stdout, np.column_stack([x, np.gradient(y, x)]))


def times(a, b):
    return np.convolve(a, b)[:TERMS]


def cud5_series(s):
    top = times(ONE + (17 / 60 - 1 / (9 * s * s)) * D2, D2)
    bottom = times(ONE + D0 / (6 * s) + D2 / 5, ONE + D2 / 12)
    for k in range(1, TERMS):
        top[k] -= top[:k] @ bottom[k:0:-1]
    return (D0 - s * D2 + s * top) / 2


def scan(points):
    """The sign of the real part of cud5's multioperator at 256 angles."""
    alpha = np.linspace(0, np.pi, 257)[1:]
    d0, d2 = 2j * np.sin(alpha), 2 * np.cos(alpha) - 2
    for smin in np.linspace(0.5, 1.5, int(points)):
        for smax in np.linspace(2, 20, int(points)):
            s = np.linspace(smin, smax, 5)
            gamma = np.linalg.solve(np.array([cud5_series(p)[[1, 6, 7, 8, 9]] for p in s]).T, ONE[:5])
            s = s[:, None]
            ratio = (1 + (17 / 60 - 1 / (9 * s * s)) * d2) * d2 / ((1 + d0 / (6 * s) + d2 / 5) * (1 + d2 / 12))
            real = gamma @ (s * (ratio - d2)).real / 2
            print(int(real.min() > -1e-12) - int(real.max() < 1e-12))


{"gradient": gradient, "scan": scan}[sys.argv[1]](sys.argv[2])
