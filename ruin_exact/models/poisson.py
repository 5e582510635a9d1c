"""The compound Poisson model."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from itertools import product
from typing import Any

from flint import arb

from ruin_exact.certified.driver import Value, certify, certify_each, certify_real, require_digits
from ruin_exact.certified.enclosure import Enclosure, hull
from ruin_exact.certified.inputs import Interval, Number, nonnegative, positive, rational, real
from ruin_exact.certified.limits import MAX_DIGITS, read_digit_count, require_points
from ruin_exact.certified.reals import Real, exponential, rough, sign, total
from ruin_exact.errors import InputError, UnsupportedError, derived
from ruin_exact.laws.base import ONE, ZERO, Law, require_law
from ruin_exact.laws.mixture import Mixture
from ruin_exact.laws.phase_type import is_exponential
from ruin_exact.methods import diffusion, pseudo_density
from ruin_exact.methods.reserve import Reserve
from ruin_exact.methods.walk import PoissonWalk
from ruin_exact.models.approximations import ApproximatedModel
from ruin_exact.models.arguments import crossing_method, limited, premium_or_loading
from ruin_exact.models.base import BRACKET, FASTEST, Kernel, Point
from ruin_exact.models.continuous_kernels import continuous_kernels
from ruin_exact.models.dividends import Dividends
from ruin_exact.models.interest_kernels import interest_bracket, interest_kernels
from ruin_exact.models.lattice_kernels import lattice_kernels
from ruin_exact.models.lundberg import HEAVY_TAIL
from ruin_exact.models.poisson_brackets import capital_bracket, ruin_bracket
from ruin_exact.models.severity import SeverityModel
from ruin_exact.models.win_first import WinFirstModel

_MONOTONE = ("rate", "premium", "loading", "interest")


class CompoundPoisson(WinFirstModel, SeverityModel, ApproximatedModel):
    """R_t = u + ct - S_t, with claims at the times of a Poisson process. Ruin is R_t < 0.

    Give the premium rate c as `premium`, or as `loading` θ for c = (1 + θ) × rate × E[X]. The
    reserve earns a constant force of `interest`, and `variance` is that of a Brownian term per unit time.
    """

    def __init__(
        self,
        claims: Law,
        rate: Number = 1,
        premium: Number | None = None,
        loading: Number | None = None,
        interest: Number = 0,
        variance: Number = 0,
    ) -> None:
        require_law(claims, "claims")
        intensity = nonnegative(rate, "rate")
        name, value = self._pricing = premium_or_loading(premium, loading)
        load = None
        if name == "loading":
            if claims._mean is None:
                raise InputError("loading has no meaning for claims of infinite mean; give premium")
            load = 1 / (1 + value) if value != -1 else None
            value = (1 + value) * intensity * claims._mean
        self._reserve = Reserve(
            claims,
            intensity,
            value,
            nonnegative(interest, "interest"),
            nonnegative(variance, "variance"),
            exact_load=load,
        )

    @classmethod
    def _of(cls, reserve: Reserve) -> CompoundPoisson:
        model = object.__new__(cls)
        model._reserve, model._pricing = reserve, ("premium", reserve.premium)
        return model

    def _arguments(self) -> dict[str, Any]:
        reserve = self._reserve
        extras = {name: value for name in ("interest", "variance") if (value := getattr(reserve, name)) != 0}
        return {"claims": reserve.claims, "rate": reserve.rate, self._pricing[0]: self._pricing[1], **extras}

    @property
    def claims(self) -> Law:
        return self._reserve.claims

    def premium_rate(self, *, digits: int | None = None) -> Enclosure:
        """c, also where a loading was given."""
        return certify_real(self._reserve.premium, digits)

    def pseudo_mass(self, amount: Number, t: Number, *, digits: int | None = None) -> Enclosure:
        """P(S_t = amount) for lattice claims, continued to any real t: Lefèvre and Loisel (2008), (3.34)."""
        return self.pseudo_masses([amount], t, digits=digits)[0]

    def pseudo_masses(
        self, amounts: Iterable[Number], t: Number, *, digits: int | None = None
    ) -> list[Enclosure]:
        """`pseudo_mass` for several amounts."""
        if self.claims._step is None:
            raise UnsupportedError(
                "pseudo-masses are for lattice claims; use pseudo_density, or discretize the claims"
            )
        lattice = self._reserve.lattice
        walk = PoissonWalk(lattice, self._reserve.rate * real(t, "t"))
        cells = [
            rational(nonnegative(x, "amount"), "amount") / lattice.step for x in limited(amounts, "amounts")
        ]

        def kernel(wanted: list[Fraction]) -> list[Value]:
            require_points(int(max(wanted)) + 1)
            masses = walk.signed_masses(int(max(wanted)) + 1)
            return [masses[int(cell)] if cell.denominator == 1 else ZERO for cell in wanted]

        return certify_each(kernel, cells, digits, "panjer", may_vanish=True)

    def pseudo_density(self, x: Number, t: Number, *, digits: int | None = None) -> Enclosure:
        """The density of S_t at x > 0, continued to any real t: Lefèvre and Loisel (2008), (3.16)."""
        amount, time = positive(x, "x"), real(t, "t")
        if time == 0 or self._claim_free():
            return certify_real(ZERO, digits, "exact")
        return certify(
            lambda: pseudo_density.density(self._reserve, time, amount), digits, "series", may_vanish=True
        )

    def non_crossing_density(
        self, u: Number, x: Number, t: Number, *, digits: int | None = None, method: str = "seal"
    ) -> Enclosure:
        """The density of S_t at x on the paths without ruin: their (3.8), or (3.27) as "picard-lefevre"."""
        start, amount = rational(nonnegative(u, "u"), "u"), rational(positive(x, "x"), "x")
        time, name, reserve = rational(positive(t, "t"), "t"), crossing_method(method), self._reserve
        if reserve.interest != 0 or reserve.variance != 0:
            raise UnsupportedError("non-crossing densities are for the model without interest or variance")
        if amount <= start:
            return self.pseudo_density(amount, time, digits=digits)
        if self._claim_free() or sign(start + reserve.premium * time - amount) in (-1, 0):
            return certify_real(ZERO, digits, "exact")
        formula = (
            pseudo_density.non_crossing_seal if name == "seal" else pseudo_density.non_crossing_picard_lefevre
        )
        return certify(lambda: formula(reserve, start, amount, time), digits, name, may_vanish=True)

    def dividends(self, u: Number, v: Number) -> Dividends:
        """The dividends paid at the barrier u + v, from the reserve u until ruin."""
        return Dividends(self, u, v)

    def _evaluate(
        self, points: Sequence[Point], digits: int | None, method: str = "auto", survival: bool = False
    ) -> list[Enclosure]:
        """ψ is monotone in these parameters, so their ends give a far tighter result than their balls would."""
        arguments = self._arguments()
        vague = {name: x.ends for name in _MONOTONE if isinstance(x := arguments.get(name), Interval)}
        if not vague:
            return super()._evaluate(points, digits, method, survival)
        settings: list[dict[str, Any]] = [
            dict(zip(vague, ends, strict=True)) for ends in product(*vague.values())
        ]
        corners = [CompoundPoisson(**arguments | setting) for setting in settings]
        with derived():
            tables = [corner._evaluate(points, digits, method, survival) for corner in corners]
        values, cause = (
            [reduce(hull, column) for column in zip(*tables, strict=True)],
            "a parameter has too large a radius",
        )
        return [
            require_digits(x, digits if x.method == BRACKET else read_digit_count(digits), cause)
            for x in values
        ]

    def _known(self, point: Point) -> Fraction | None:
        if self._reserve.variance != 0 and point[0] == 0:
            return ONE
        if self._claim_free() and self._reserve.variance == 0:
            return ZERO
        if self._reserve.interest != 0:
            return ONE if len(point) == 1 and point[0] == 0 == self._reserve.premium else None
        return ONE if len(point) == 1 and not self._profitable() else None

    def _margin(self) -> Real | None:
        reserve = self._reserve
        if self._claim_free():
            return reserve.premium
        if self.claims._mean is None:
            return None
        name, value = self._pricing
        expected = reserve.rate * self.claims._mean
        return value * expected if name == "loading" else reserve.premium - expected

    def _cumulant_bound(self, r: arb) -> arb:
        return self._reserve.cumulant_bound(r)

    def _cumulant(self, r: arb) -> arb:
        return self._reserve.cumulant(r, self.claims._mgf_anywhere(r))

    def _no_coefficient(self) -> str | None:
        if self._reserve.interest != 0:
            return "under interest ψ does not decay at a constant rate; leave interest out"
        if self._claim_free():
            return None if self._reserve.variance != 0 else "there are no claims, so ruin is impossible"
        return HEAVY_TAIL if self.claims._decay == 0 else None

    def cramer_lundberg_is_exact(self) -> bool:
        self._require_coefficient()
        return self._claim_free() or (self._reserve.variance == 0 and is_exponential(self.claims))

    def _scales(self) -> tuple[Fraction, Fraction]:
        claim = self.claims._typical
        return claim, max(rough(self._reserve.rate), rough(self._reserve.premium) / claim)

    def _kernels(self, finite: bool) -> dict[str, Kernel]:
        if self._reserve.variance != 0:
            if finite or not diffusion.applies(self._reserve):
                return {}
            return {
                "matrix-exponential": lambda points: [
                    a + b for a, b in diffusion.split(self._reserve, [u for (u,) in points])
                ]
            }
        if self._reserve.interest != 0:
            return {} if finite else interest_kernels(self._reserve)
        return (continuous_kernels if self.claims._step is None else lattice_kernels)(self._reserve, finite)

    def _has_bracket(self, finite: bool) -> bool:
        if self._reserve.variance != 0:
            return False
        return self._reserve.interest == 0 or (not finite and self.claims._mean is not None)

    def _falls_back(self, finite: bool) -> bool:
        return self._has_bracket(finite) and self._coarsens()

    def _supported(self) -> str:
        if self._reserve.variance != 0:
            return "variance works for ever, with phase-type claims and no interest"
        return "under interest there are win_first, and ruin for ever if the claims have a finite mean"

    @staticmethod
    def _solve(reserve: Reserve, points: list[Point], digits: int, survival: bool = False) -> list[Enclosure]:
        return CompoundPoisson._of(reserve)._evaluate(points, digits, FASTEST, survival)

    def _bracket(self, points: list[Point], digits: int | None, survival: bool) -> list[Enclosure]:
        if self._reserve.interest != 0:
            return interest_bracket(self._reserve, points, digits, survival)
        return ruin_bracket(self._reserve, partial(self._solve, survival=survival), points, digits, survival)

    def _capital_bracket(self, risk: Real, t: Fraction | None, digits: int | None) -> Enclosure:
        if self._reserve.interest != 0:
            return super()._capital_bracket(risk, t, digits)
        return capital_bracket(self._reserve, self._solve, risk, t, self._capital_guess(t), digits)

    def _income(self, t: Fraction) -> Real:
        if self._reserve.interest != 0 or self._reserve.variance != 0:
            raise UnsupportedError(
                "the reserve at a fixed time is available without interest and variance only"
            )
        return self._reserve.premium * t

    def _with_premium(self, premium: Fraction) -> CompoundPoisson:
        return CompoundPoisson._of(replace(self._reserve, premium=premium, exact_load=None))

    def _free_cover_is_computable(self) -> bool:
        return self._reserve.interest == 0 or self._reserve.exponential_rate is not None or self._claim_free()

    def _claim_flow(self) -> tuple[Fraction, Fraction]:
        return self.claims._typical, rough(self._reserve.rate) or ONE

    def _jump_step(self) -> Fraction | None:
        reserve = self._reserve
        return self.claims._step if reserve.premium == reserve.interest == reserve.variance == 0 else None

    def _total_at_least(self, x: Fraction, t: Fraction, digits: int | None) -> Enclosure:
        free, step, parts = self._with_premium(ZERO), self.claims._step, self._reserve.positive_parts
        if step is not None or x <= 0:
            return free.ruin_probability((math.ceil(x / step) - 1) * step if step else -1, t, digits=digits)
        with derived():
            if not all(law._atoms_known for _, law in parts):
                below, above = free.ruin_table([x * (1 - Fraction(1, 10**30)), x], [t], digits=digits)
                found = hull(below[0], above[0])
            else:
                found = self._with_atom(free, x, t, digits)
        return require_digits(found, digits, "the law may have an atom there")

    def _with_atom(self, free: CompoundPoisson, x: Fraction, t: Fraction, digits: int | None) -> Enclosure:
        """P(S_t > x) + P(S_t = x). The total is exactly x only if every claim is an atom of the law."""
        atoms = [
            (rate * weight, atom)
            for rate, law in self._reserve.positive_parts
            for weight, atom in law._atomic_parts()
        ]
        if not atoms or t == 0:
            return free.ruin_probability(x, t, digits=digits)
        rate, finer = total(rate for rate, _ in atoms), digits and min(digits + 1, MAX_DIGITS)
        lattice = CompoundPoisson(Mixture._of((part / rate, law) for part, law in atoms), rate, premium=0)
        quiet = certify_real(
            exponential(t * (lattice._reserve.effective_rate - self._reserve.effective_rate)), finer
        )
        tail = free.ruin_probability(x, t, digits=digits if not free._kernels(True) else finer)
        return Enclosure(tail + quiet * lattice.pseudo_mass(x, t, digits=finer), method=tail.method)
