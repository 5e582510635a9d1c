"""The compound binomial model: premium 1 a period, and at most one claim in each."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import accumulate
from typing import Any

from flint import arb, fmpq_poly

from ruin_exact.certified import inputs
from ruin_exact.certified.context import working_precision
from ruin_exact.certified.driver import Value, certify, certify_each, value_of
from ruin_exact.certified.enclosure import Enclosure
from ruin_exact.certified.inputs import Number, nonnegative, rational, real, whole
from ruin_exact.certified.limits import MAX_SECONDS, patience, require_points, require_resources
from ruin_exact.certified.polynomials import as_value, diagonal, like
from ruin_exact.certified.reals import Real, raised
from ruin_exact.errors import InputError, LimitError, UnsupportedError
from ruin_exact.laws.base import ONE, ZERO, Law, require_law
from ruin_exact.laws.discrete import certain
from ruin_exact.laws.exact_severity import geometric_ratio
from ruin_exact.laws.lattice import Lattice
from ruin_exact.laws.mixture import Mixture
from ruin_exact.methods import crossing_series, picard_lefevre, renewal, seal, sundt_dos_reis, takacs
from ruin_exact.methods.aggregate import total_tails
from ruin_exact.methods.walk import BinomialWalk
from ruin_exact.models.arguments import crossing_method, limited
from ruin_exact.models.base import Kernel, Point, each, for_ever
from ruin_exact.models.capital import CapitalModel
from ruin_exact.models.levels import first_whole
from ruin_exact.models.lundberg import heavy_tail

# A named formula gives its fraction where that takes at most so many seconds, and a ball otherwise.
_EXACT_SECONDS = 10


class CompoundBinomial(CapitalModel):
    """R_t = u + t - S_t at whole times t ≥ 1. Ruin is R_t < 0, or R_t ≤ 0 with `ruin_at_zero`.

    A claim occurs in a period with `probability`, and its amount is a whole number.
    """

    def __init__(self, claims: Law, probability: Number = 1, ruin_at_zero: bool = False) -> None:
        self._claims = require_law(claims, "claims")
        if claims._step is None or claims._step.denominator != 1:
            raise InputError(
                "claims must take whole amounts, since the premium is 1 a period; use claims.discretize(1)"
            )
        if not isinstance(ruin_at_zero, bool):
            raise InputError(f"ruin_at_zero must be True or False, not {ruin_at_zero!r}")
        self._probability, self._ruin_at_zero = inputs.probability(probability, "probability"), ruin_at_zero
        period = Mixture._of([(1 - self._probability, certain(ZERO)), (self._probability, claims)])
        self._lattice = Lattice(period, ONE)

    def _arguments(self) -> dict[str, Any]:
        return {"claims": self._claims, "probability": self._probability, "ruin_at_zero": self._ruin_at_zero}

    @property
    def claims(self) -> Law:
        return self._claims

    def pseudo_mass(self, n: int, t: Number, *, digits: int | None = None) -> Enclosure:
        """P(S_t = n), continued to any real t: Lefèvre and Loisel (2008), (2.21). It may be negative."""
        return self.pseudo_masses([n], t, digits=digits)[0]

    def pseudo_masses(self, ns: Iterable[int], t: Number, *, digits: int | None = None) -> list[Enclosure]:
        """`pseudo_mass` for several n."""
        time, indices = real(t, "t"), [whole(n, "n") for n in limited(ns, "ns")]

        def kernel(wanted: list[int]) -> list[Value]:
            length = max(wanted) + 1
            if isinstance(time, Fraction) and time.denominator == 1:
                masses = self._walk(length, abs(time) + length * (time < 0)).pseudo_masses(time, length)
            else:
                masses = self._walk(length, 0, exact=False).by_recursion(time, length)
            return [as_value(masses[n]) for n in wanted]

        return certify_each(kernel, indices, digits, "panjer", may_vanish=True)

    def ballot_probability(self, n: int, t: int, *, digits: int | None = None) -> Enclosure:
        """P(S_i < i for all i ≤ t, and S_t = n) = (t - n) P(S_t = n) / t: Lefèvre and Loisel (2008), (2.3)."""
        return self._non_crossing(0, whole(n, "n"), whole(t, "t", 1), digits, "seal")

    def non_crossing_probability(
        self, u: Number, n: int, t: int, *, digits: int | None = None, method: str = "seal"
    ) -> Enclosure:
        """P(no ruin by time t, and S_t = n): Lefèvre and Loisel (2008), (2.12), or (2.32) as "picard-lefevre"."""
        name = crossing_method(method)
        return self._non_crossing(self._checked_level(u), whole(n, "n"), whole(t, "t", 1), digits, name)

    def ruin_time_probability(self, u: Number, t: int, *, digits: int | None = None) -> Enclosure:
        """P(T = t), the probability that ruin happens in period t."""
        level, time = self._checked_level(u), whole(t, "t", 1)

        def kernel() -> Value:
            walk = self._walk(level + time + 1, time)
            before = _survival(walk, level, time - 1) if time > 1 else 1
            return as_value(before - _survival(walk, level, time))

        if self._never_ruined(level, time):
            return certify(lambda: ZERO, digits, "exact")
        return certify(kernel, digits, "seal", probability=True, may_vanish=True)

    def _non_crossing(self, level: int, n: int, t: int, digits: int | None, method: str) -> Enclosure:
        def kernel() -> Value:
            if n >= level + t:
                return ZERO
            walk = self._walk(n + 1, level + t)
            if method == "picard-lefevre" and n >= level:
                return as_value(picard_lefevre.non_crossing(walk, level, t, n))
            free = walk.pseudo_masses(Fraction(t), n + 1)[n]
            if n <= level or level == 0:
                return as_value(free if n <= level else free * (t - n) / t)
            # (2.12), by the time m that is left after the last visit to 0.
            masses, gap = walk.masses(n + 1), t + level - n
            crossings = diagonal([like(free, 1)], masses, level, n - level + 1)
            returns = diagonal(walk.pseudo_masses(Fraction(gap), n + 1), masses, 0, n - level)
            return as_value(
                free - sum(crossings[n - level - k] * x * gap / (gap + k) for k, x in enumerate(returns))
            )

        return certify(kernel, digits, method, probability=True, may_vanish=True)

    def _level(self, u: Fraction) -> int:
        """Ruin is S_t - t ≥ this."""
        return math.ceil(u) if self._ruin_at_zero else math.floor(u) + 1

    def _checked_level(self, u: Number) -> int:
        return self._level(rational(nonnegative(u, "u"), "u"))

    def _normalised(self, point: Point) -> Point:
        u = Fraction(self._level(point[0]) - (not self._ruin_at_zero))
        return (u, *(Fraction(math.floor(t)) for t in point[1:]))

    def _never_ruined(self, level: int, t: int | None) -> bool:
        rise = None if self._lattice.largest is None else self._lattice.largest - 1
        return rise is not None and (rise < level if rise <= 0 else t is not None and rise * t < level)

    def _known(self, point: Point) -> Fraction | None:
        level, t = self._level(point[0]), int(point[1]) if len(point) > 1 else None
        if self._never_ruined(level, t):
            return ZERO
        if t is None:
            return None if self._profitable() else ONE
        rise = self._lattice.smallest - 1
        return ONE if max(rise, rise * t) >= level else None

    def _margin(self) -> Real | None:
        return None if self._lattice.law._mean is None else 1 - self._lattice.mean

    def _cumulant_bound(self, r: arb) -> arb:
        return self._lattice.mgf_bound(r).log() - r

    def _cumulant(self, r: arb) -> arb:
        mgf = self._lattice.law._mgf_anywhere(r)
        return mgf.log() - r if mgf.is_finite() else mgf

    def _no_coefficient(self) -> str | None:
        if self._lattice.largest is not None and self._lattice.largest <= 1:
            return "no claim exceeds the premium, so the reserve never falls"
        return heavy_tail(self.claims)

    def _lundberg_reserve(self, u: Real) -> Real:
        return Fraction(self._level(rational(u, "u")))

    def cramer_lundberg_is_exact(self) -> bool:
        self._require_coefficient()
        return geometric_ratio(self._lattice.law, 0 if self._ruin_at_zero else 1) is not None

    def _corollary(self, u: Fraction) -> Value:
        """Sundt and dos Reis (2007), (17)."""
        law, level = self._lattice.law, self._level(u)
        alpha = geometric_ratio(law, 1)
        if alpha is None:
            raise UnsupportedError("Corollary 1 needs claims from sundt_dos_reis_severity; use method='auto'")
        rise = law._survival(ONE) / law._cdf(ZERO)
        return value_of(rise / (1 - alpha) * raised(rise + alpha, level - 1) if level else self._lattice.mean)

    def _income(self, t: Fraction) -> Real:
        return Fraction(math.floor(t))

    def _jump_step(self) -> Fraction:
        return ONE

    def _tie_method(self) -> str:
        return (
            "exact" if isinstance(self._lattice.law._cdf(self._lattice.law._smallest), Fraction) else "auto"
        )

    def _total_tails(self, levels: list[int], t: int, digits: int | None, exact: bool) -> list[Enclosure]:
        """P(S_t > level). With `exact` they are fractions where that is cheap."""
        lowest, highest = t * self._lattice.smallest, self._lattice.largest

        def kernel(some: list[int]) -> list[Value]:
            known = {k: ONE for k in some if k < lowest}
            known |= {
                k: ZERO for k in some if k >= 0 and (t == 0 or (highest is not None and k >= t * highest))
            }
            rest = [k for k in some if k not in known]
            walk, values = self._walk(max(rest, default=0) + 1, t, exact), list[Any]()
            if rest and walk.exact:
                below = list(accumulate(walk.pseudo_masses(Fraction(t), max(rest) + 1)))
                values = [as_value(1 - below[k]) for k in rest]
            elif rest:
                values = total_tails(walk, Fraction(t), rest)
            found = iter(values)
            return [known[k] if k in known else next(found) for k in some]

        return certify_each(kernel, levels, digits, "aggregate", probability=True)

    def _total_at_least(self, x: Fraction, t: Fraction, digits: int | None) -> Enclosure:
        return self._total_tails([math.ceil(x) - 1], math.floor(t), digits, exact=True)[0]

    def _total_quantile(self, risk: Real, t: Fraction, digits: int | None) -> Enclosure:
        level = first_whole(
            lambda ks, count, tie: self._total_tails(ks, math.floor(t), count, tie), risk, math.floor(t)
        )
        return Enclosure(level, method="root")

    def _scales(self) -> tuple[Fraction, Fraction]:
        return max(ONE, self._lattice.typical), ONE

    def _walk(
        self, length: int, power: Fraction | int, exact: bool = True, insist: bool = False
    ) -> BinomialWalk:
        """A walk in fractions where that is possible and quick, or where `insist`; else in balls."""
        require_points(length)
        try:
            with patience(MAX_SECONDS if insist else _EXACT_SECONDS):
                require_resources(operations=length * min(int(power), length) / 2)
                masses = self._lattice.exact_masses(length) if exact else None
                if masses is not None:
                    _require_exact_work(fmpq_poly(masses), length, int(power))
        except LimitError:
            if insist:
                raise
            masses = None
        if insist and masses is None:
            raise UnsupportedError(
                "method 'exact' needs rational probabilities of modest length; use method='auto'"
            )
        return BinomialWalk(self._lattice, exact=masses is not None)

    def _kernels(self, finite: bool) -> dict[str, Kernel]:
        if finite:
            return {
                "seal-balls": self._seal_in_balls,
                "exact": self._finite(_survival, insist=True),
                "seal": self._finite(_survival),
                "picard-lefevre": self._finite(
                    lambda w, b, t: picard_lefevre.survival_by(w, Fraction(b), Fraction(t))
                ),
                "takacs": self._finite(self._takacs),
            }
        return {
            "renewal": self._renewal,
            "exact": lambda points: self._recursion(points, insist=True),
            "recursion": self._recursion,
            "corollary-1": each(self._corollary),
            "finite-sum": each(self._finite_sum),
            "series": each(
                lambda u: crossing_series.ruin_ever(BinomialWalk(self._lattice), Fraction(self._level(u)))
            ),
        }

    def _seal_in_balls(self, points: list[Point]) -> list[arb]:
        return seal.ruin_by(BinomialWalk(self._lattice), [(Fraction(self._level(u)), t) for u, t in points])

    def _renewal(self, points: list[Point]) -> list[Value]:
        levels = [Fraction(self._level(u)) for (u,) in points]
        return for_ever(
            levels, self._lattice.mean, lambda above: renewal.ruin_ever(BinomialWalk(self._lattice), above)
        )

    def _finite(self, survival: Callable[[BinomialWalk, int, int], Any], insist: bool = False) -> Kernel:
        def ruin(u: Fraction, t: Fraction) -> Value:
            level = self._level(u)
            walk = self._walk(level + int(t) + 2, level + t, insist=insist)
            return as_value(1 - survival(walk, level, int(t)))

        return each(ruin)

    def _takacs(self, walk: BinomialWalk, level: int, t: int) -> Any:
        if level == 0:
            return takacs.survival_from_zero(walk, Fraction(t))
        if level > 1 or self._ruin_at_zero or self._lattice.smallest > 0:
            raise UnsupportedError(
                "Takács' formula is for u = 0 and possible periods without a claim; use method='seal'"
            )
        # To survive t + 1 periods above 0, the first must have no claim, and the rest start from 1.
        return takacs.survival_from_zero(walk, Fraction(t + 1)) / walk.masses(1)[0]

    def _walk_ever(self, level: int, insist: bool = False) -> BinomialWalk:
        return self._walk(level + 1, level, isinstance(self._lattice.mean, Fraction), insist)

    def _finite_sum(self, u: Fraction) -> Value:
        level = self._level(u)
        return as_value(1 - picard_lefevre.survival_ever(self._walk_ever(level), Fraction(level)))

    def _recursion(self, points: list[Point], insist: bool = False) -> list[Value]:
        levels = [self._level(u) for (u,) in points]
        masses = self._walk_ever(max(levels), insist).masses(max(levels) + 1)
        mean = like(masses[0], self._lattice.mean)
        values = [mean, *sundt_dos_reis.ruin_ever(masses, mean, max(levels))]
        return [as_value(values[level]) for level in levels]


def _survival(walk: BinomialWalk, level: int, t: int) -> Any:
    length = level + t + 1
    require_resources(stored=length * math.sqrt(t), operations=length * (t + 40 * math.sqrt(t)))
    return seal.survival_from_masses(walk.masses(length), level, t, walk.pseudo_masses(Fraction(t), length))


def _require_exact_work(masses: fmpq_poly, length: int, power: int) -> None:
    """Refuse fractions that would grow too long, judging by how the first square grows."""
    first = masses.denom().bit_length()
    growth = masses.mul_low(masses, length).denom().bit_length() - first if first * length < 10**8 else first
    with working_precision(64):
        size = length * math.sqrt(min(power, length) + 1)
        require_resources(
            stored=size, operations=size * size / length / 4, extra_bits=first + (growth + 1) * power
        )
