"""Print the coefficients of src/scheme/number/special.rs, from which the shaders get theirs.

Needs mpmath. Coefficients are listed from the constant term up.
"""

from collections.abc import Callable

import mpmath as mp

mp.mp.dps = 60
Function = Callable[[mp.mpf], mp.mpf]


def fit(f: Function, low: float, high: float, above: int, below: int) -> None:
    """Fit a ratio of polynomials to f, evening out the relative error by Lawson's weights."""
    count = 120
    xs = [low + (high - low) * (1 - mp.cos(mp.pi * (i + 0.5) / count)) / 2 for i in range(count)]
    ys = [f(x) for x in xs]
    weights = [mp.mpf(1)] * count
    q = [mp.mpf(1)]
    for turn in range(14):
        rows, right = [], []
        for x, y, w in zip(xs, ys, weights):
            scale = mp.sqrt(w) / (y * mp.polyval(q[::-1], x))
            rows.append([scale * x**k for k in range(1, above + 1)] + [-scale * y * x**k for k in range(1, below + 1)])
            right.append(scale * (y - 1))
        solution = list(mp.qr_solve(mp.matrix(rows), mp.matrix(right))[0])
        p, q = [mp.mpf(1)] + solution[:above], [mp.mpf(1)] + solution[above:]
        errors = [abs(mp.polyval(p[::-1], x) / mp.polyval(q[::-1], x) / y - 1) for x, y in zip(xs, ys)]
        if turn > 3:
            weights = [w * (e / max(errors) + 0.01) for w, e in zip(weights, errors)]
    print("  error", mp.nstr(max(errors), 2), "\n  above", [float(c) for c in p], "\n  below", [float(c) for c in q])


def erfcx(x: mp.mpf) -> mp.mpf:
    return mp.exp(x * x) * mp.erfc(x)


if __name__ == "__main__":
    for name, arguments in {
        "exp, f32": (mp.exp, -0.35, 0.35, 5, 0),
        "exp, f64": (mp.exp, -0.35, 0.35, 11, 0),
        "erfcx, f32": (erfcx, 0, 5, 3, 4),
        "erfcx, f64": (erfcx, 0, 6.5, 8, 9),
    }.items():
        print(name)
        fit(*arguments)
