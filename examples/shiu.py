"""Shiu: three series for ruin for ever, on gamma claims."""

from ruin_exact import CompoundPoisson, Gamma

model = CompoundPoisson(Gamma("5/2", rate="5/2"), loading="100%")
for equation in ("1.5", "1.6", "2.14"):
    print(f"({equation}) ψ(3) = {model.ruin_probability(3, method=equation):.30g}")
print(f"Cramér-Lundberg approximation: {model.cramer_lundberg_approximation(3):.10g}")
