"""The law of the compound Poisson model's total claims, continued to any real time."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from ruin_exact.certified.driver import Value, certify, certify_each, certify_real
from ruin_exact.certified.enclosure import Enclosure
from ruin_exact.certified.inputs import Number, nonnegative, positive, rational, real
from ruin_exact.certified.limits import require_points
from ruin_exact.certified.reals import sign
from ruin_exact.errors import UnsupportedError
from ruin_exact.laws.base import ZERO
from ruin_exact.methods import pseudo_density
from ruin_exact.methods.walk import PoissonWalk
from ruin_exact.models.arguments import crossing_method, limited
from ruin_exact.models.scale_model import ScaleModel


class PseudoLawModel(ScaleModel):
    def pseudo_mass(self, amount: Number, t: Number, *, digits: int | None = None) -> Enclosure:
        """P(S_t = amount) for lattice claims, continued to any real t: Lefèvre and Loisel (2008), (3.34)."""
        return self.pseudo_masses([amount], t, digits=digits)[0]

    def pseudo_masses(
        self, amounts: Iterable[Number], t: Number, *, digits: int | None = None
    ) -> list[Enclosure]:
        """`pseudo_mass` for several amounts."""
        if self._reserve.claims._step is None:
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
