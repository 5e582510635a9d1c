"""Lefèvre and Loisel (2008): Seal's and Picard-Lefèvre's formulas give one number."""

from ruin_exact import CompoundBinomial, CompoundPoisson, Discrete, Exponential

binomial = CompoundBinomial(Discrete({0: "0.6", 1: "0.2", 2: "0.1", 4: "0.1"}), ruin_at_zero=True)
poisson = CompoundPoisson(Exponential(mean=1), premium="1.1")
for method in ("seal", "picard-lefevre"):
    print(f"{method:15} binomial ψ(3, 10) = {binomial.ruin_probability(3, 10, method=method).exact}")
    print(f"{method:15} Poisson ψ(2, 5) = {poisson.ruin_probability(2, 5, digits=50, method=method):.50g}")
print(f"10-year capital at 99.5%: {poisson.required_capital('99.5%', 10):.10g}")
