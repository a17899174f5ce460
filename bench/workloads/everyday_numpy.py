#!/usr/bin/python3
"""everyday_numpy.py WORKLOAD POINTS: prints NumPy's best seconds per point.

It works in place, on pieces of the arrays that fit the cache.
"""

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

Array = Any
Call = Callable[[Array, Array], None]  # From the points to the values.

RANDOM = np.random.default_rng(1)


def horner(coefficients: Array, x: Array, out: Array) -> None:
    np.multiply(x, coefficients[-1], out=out)
    for c in coefficients[-2:0:-1]:
        out += c
        out *= x
    out += coefficients[0]


def univariate(length: int) -> Call:
    coefficients = RANDOM.uniform(-1, 1, length)
    return lambda points, values: horner(coefficients, points[0], values[0])


def bivariate(length: int) -> Call:
    coefficients = RANDOM.uniform(-1, 1, (length, length))

    def call(points: Array, values: Array) -> None:
        out = values[0]
        row = np.empty_like(out)
        horner(coefficients[-1], points[1], out)
        for c in coefficients[-2::-1]:
            horner(c, points[1], row)
            out *= points[0]
            out += row

    return call


def chebyshev(length: int) -> Call:
    coefficients = RANDOM.uniform(-1, 1, 3 * (length,))
    chebval3d: Any = np.polynomial.chebyshev.chebval3d

    def call(points: Array, values: Array) -> None:
        x, y, z = points
        values[0] = chebval3d(x, y, z, coefficients)

    return call


def katsura(u: Array, values: Array) -> None:
    last = len(u) - 1
    product = np.empty_like(u[0])
    for m, out in enumerate(values[:last]):
        np.multiply(u[last], u[last - m], out=out)
        for k in range(m // 2 + 1, last):
            out += np.multiply(u[k], u[abs(m - k)], out=product)
        out *= 2
        out -= u[m]
        if m % 2 == 0:
            out += np.multiply(u[m // 2], u[m // 2], out=product)
    values[last] = 2 * u[1:].sum(axis=0) + u[0] - 1


# The call, its variables and its outputs.
WORKLOADS = {
    "small-1": (univariate(11), 1, 1),
    "small-2": (bivariate(6), 2, 1),
    "medium-2": (bivariate(20), 2, 1),
    "chebyshev-3": (chebyshev(32), 3, 1),
    "katsura": (katsura, 13, 13),
}


def main() -> None:
    call, variables, outputs = WORKLOADS[sys.argv[1]]
    count = int(sys.argv[2])
    pieces = [1 << 12, 1 << 13, 1 << 14]
    if sys.argv[1] == "chebyshev-3":  # Its temporaries take 8 KiB for a point.
        count, pieces = min(count, 1 << 10), [8, 16, 32, 64, 128, 256]
    points = RANDOM.uniform(-1, 1, (variables, count))
    best = float("inf")
    for piece in 3 * pieces:
        start = time.perf_counter()
        values = np.empty((outputs, count))
        for first in range(0, count, piece):
            part = slice(first, first + piece)
            call(points[:, part], values[:, part])
        best = min(best, time.perf_counter() - start)
    print(best / count)


if __name__ == "__main__":
    main()
