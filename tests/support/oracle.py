"""The measures and decisions as printed: mpmath, whole measures subtracted, no shortcuts."""

from mpmath import mp, mpf


def tail(d, nu):
    if nu is None:
        return mp.ncdf(-d)
    half = mp.betainc(nu / 2, mpf(1) / 2, 0, nu / (nu + d * d), regularized=True) / 2
    return half if d >= 0 else 1 - half


def loss(d, nu):
    if nu is None:
        return mp.npdf(d) - d * tail(d, nu)
    density = mp.gamma((nu + 1) / 2) / mp.gamma(nu / 2) / mp.sqrt(nu * mp.pi)
    density *= (1 + d * d / nu) ** (-(nu + 1) / 2)
    return (nu + d * d) / (nu - 1) * density - d * tail(d, nu)


def measures(designs, student=True, widen=0):
    """`designs` are (count, mean, variance), maximised."""
    best = max(range(len(designs)), key=lambda at: designs[at][1])
    nb, mb, vb = map(mpf, designs[best])
    errors, cost = [], 0
    for at, design in enumerate(designs):
        if at != best:
            n, m, v = map(mpf, design)
            s = v / n + vb / nb
            d = (mb - m + widen) / mp.sqrt(s)
            nu = s**2 / ((v / n) ** 2 / (n - 1) + (vb / nb) ** 2 / (nb - 1)) if student else None
            errors.append(tail(d, nu))
            cost += mp.sqrt(s) * loss(d, nu)
    return {"apcs_b": 1 - sum(errors), "apcs_s": mp.fprod(1 - p for p in errors), "aeoc_b": cost}


def decisions(designs, student=True, widen=0):
    after = [
        measures([(n + (at == j), m, v) for at, (n, m, v) in enumerate(designs)], student, widen)
        for j in range(len(designs))
    ]
    return {
        key.replace("_", "-"): max(range(len(designs)), key=lambda j: sign * after[j][key])
        for key, sign in (("apcs_b", 1), ("apcs_s", 1), ("aeoc_b", -1))
    }
