"""Sundt and dos Reis (2007): severities for which the Cramér-Lundberg approximation is exact."""

from ruin_exact import CompoundBinomial, Discrete, sundt_dos_reis_severity

for claims in (sundt_dos_reis_severity(rho="1/4", alpha="1/2"), Discrete({1: "1/2", 4: "1/2"})):
    model = CompoundBinomial(claims, probability="1/4")
    print(f"ψ(5) = {model.ruin_probability(5, method='recursion'):.20g}")
    print(f"     ≈ {model.cramer_lundberg_approximation(5):.20g}, exact: {model.cramer_lundberg_is_exact()}")
