"""Uncertified values by routes that share nothing with the package."""

import math
from collections import defaultdict
from fractions import Fraction

import mpmath
from support import mp


def surviving_paths(masses, u, t, ruin_at_zero):
    """{total claims: probability} over the paths of the binomial model that survive t periods."""
    alive = {0: Fraction(1)}
    for period in range(1, t + 1):
        after = defaultdict(Fraction)
        for total, chance in alive.items():
            for amount, mass in masses.items():
                reserve = u + period - total - amount
                if reserve > 0 or (reserve == 0 and not ruin_at_zero):
                    after[total + amount] += chance * mass
        alive = after
    return alive


def binomial_ruin(masses, u, t, ruin_at_zero=False):
    return 1 - sum(surviving_paths(masses, u, t, ruin_at_zero).values(), Fraction(0))


def compound_poisson(masses, expected, length):
    """P(S = n) for n < length, as the sum over the number of claims. No claim may be 0."""
    result, power = [mpmath.mpf(0)] * length, [mpmath.mpf(1)] + [mpmath.mpf(0)] * (length - 1)
    for count in range(length):
        weight = mpmath.exp(-expected) * expected**count / math.factorial(count)
        result = [old + weight * new for old, new in zip(result, power, strict=True)]
        power = [sum(mp(p) * power[n - k] for k, p in masses.items() if k <= n) for n in range(length)]
    return result


def poisson_ruin(masses, rate, premium, u, t):
    """Step from one time at which u + cs is whole to the next, dropping the paths that are ruined."""
    u, end = Fraction(u), Fraction(u) + Fraction(premium) * Fraction(t)
    alive, level, laws = [mpmath.mpf(1)], u, {}
    while level < end:
        cap, gain = math.floor(level), min(math.floor(level) + 1, end) - level
        if gain not in laws:
            laws[gain] = compound_poisson(
                masses, mp(Fraction(rate) * gain / Fraction(premium)), math.floor(end) + 1
            )
        alive = [mpmath.fdot(alive[: n + 1], laws[gain][n::-1][: len(alive)]) for n in range(cap + 1)]
        level += gain
    return 1 - mpmath.fsum(alive)


def unit_claims_ruin(load, u):
    """Erlang's formula for ψ(u) with all claims 1."""
    a, u = mp(load), mp(u)
    terms = ((-a * (u - k)) ** k * mpmath.exp(a * (u - k)) / math.factorial(k) for k in range(int(u) + 1))
    return 1 - (1 - a) * mpmath.fsum(terms)


def exponential_ruin(premium, u, t):
    """Exp(1) claims at rate 1, by the classical trigonometric integral, with time scaled to c = 1."""
    beta, u, time = 1 / mp(premium), mp(u), mp(t) * mp(premium)
    root = mpmath.sqrt(beta)

    def integrand(x):
        size = beta * mpmath.exp(
            2 * root * time * mpmath.cos(x) - (1 + beta) * time + u * (root * mpmath.cos(x) - 1)
        )
        swing = mpmath.cos(u * root * mpmath.sin(x)) - mpmath.cos(u * root * mpmath.sin(x) + 2 * x)
        return size * swing / (1 + beta - 2 * root * mpmath.cos(x))

    limit = beta * mpmath.exp(-(1 - beta) * u) if beta < 1 else 1
    return limit - mpmath.quad(integrand, mpmath.linspace(0, mpmath.pi, 5)) / mpmath.pi


def inverted(transform, u, digits):
    """Talbot's inversion of a Laplace transform, good to well over `digits`."""
    with mpmath.workdps(digits + 15):
        return mpmath.invertlaplace(transform, mp(u), method="talbot")


def ruin_from_transform(claims_transform, load, rate_per_premium, u, digits):
    """ψ(u) by Pollaczek and Khinchine, from E e^(-sX)."""
    return inverted(
        lambda s: 1 / s - (1 - mp(load)) / (s - mp(rate_per_premium) * (1 - claims_transform(s))), u, digits
    )
