"""The compound Poisson reserve as the methods take it: checked numbers, and no choices."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb

from ruin_exact.certified.ball_roots import sign_change
from ruin_exact.certified.driver import rational_ends
from ruin_exact.certified.reals import Real, ball, rough, total
from ruin_exact.laws.base import ZERO, Law
from ruin_exact.laws.lattice import Lattice
from ruin_exact.laws.phase_type import phases_of
from ruin_exact.laws.phases import Phases
from ruin_exact.methods.chernoff import ruin_depth
from ruin_exact.methods.walk import PoissonWalk


@dataclass(frozen=True)
class Reserve:
    claims: Law
    rate: Real
    premium: Real
    interest: Real = Fraction(0)
    variance: Real = Fraction(0)
    # Where a loading gives λ E[X] / c exactly, the quotient of two irrational numbers must not hide it.
    exact_load: Real | None = None

    @cached_property
    def load(self) -> Real:
        """ρ = λ E[X] / c."""
        if self.exact_load is not None:
            return self.exact_load
        return self.rate * self.claims._finite_moment(1) / self.premium

    @cached_property
    def lattice(self) -> Lattice:
        assert self.claims._step is not None
        return Lattice(self.claims, self.claims._step)

    @cached_property
    def walk(self) -> PoissonWalk:
        return PoissonWalk(self.lattice, self.rate * self.lattice.step / self.premium, self.exact_load)

    def with_claims(self, claims: Law, worse: bool) -> Reserve:
        """Other claims, with each inexact parameter at the end that gives more ruin, or less."""
        rate = rational_ends(self.rate, None)[-worse]
        premium, interest = (
            max(ZERO, rational_ends(x, None)[worse - 1]) for x in (self.premium, self.interest)
        )
        return Reserve(claims, rate, premium, interest)

    @cached_property
    def effective_rate(self) -> Real:
        """The rate of claims other than 0."""
        return self.rate * self.claims._survival(ZERO)

    @cached_property
    def positive_parts(self) -> list[tuple[Real, Law]]:
        """The simplest laws that make up the claims, each with its own rate, less claims of 0."""
        return [(self.rate * weight, law) for weight, law in self.claims._parts() if law._largest != 0]

    @cached_property
    def active_rate(self) -> Real:
        """The rate of those parts together. A part may still have mass at 0."""
        return total(rate for rate, _ in self.positive_parts)

    @cached_property
    def exponential_rate(self) -> Real | None:
        """β, if the claims other than 0 are exponential with that rate."""
        first, *others = [law._constant_hazard for _, law in self.positive_parts] or [None]
        return first if all(other == first for other in others) else None

    @cached_property
    def phases(self) -> Phases | None:
        """The claims as a phase-type law whose initial vector is scaled by the rate."""
        return phases_of(self.positive_parts)

    def cumulant_bound(self, r: arb) -> arb:
        """At least log E e^(r(S_1 - c))."""
        return self.cumulant(r, self.claims._mgf_bound(r))

    def cumulant(self, r: arb, mgf: arb) -> arb:
        jumps = arb(0) if self.rate == 0 else ball(self.rate) * (mgf - 1) if mgf.is_finite() else mgf
        return jumps + r * (r * ball(self.variance) / 2 - ball(self.premium))

    def descent_rate(self) -> arb:
        """Φ > 0 with κ(-Φ) = 0, for a negative loading: the reserve ever gains x with probability e^(-Φx)."""
        return sign_change(
            lambda s: self.cumulant(-s, self.claims._mgf(-s)) / s, 1 / ball(self.claims._typical)
        )

    def depth(self, u: Fraction, t: Fraction | None = None) -> int:
        """About how many bits ψ(u, t) lies under 1."""
        if self.claims._decay == 0:
            return 0
        return ruin_depth(self.cumulant_bound, self.claims._typical, rough(self.effective_rate), u, t)
