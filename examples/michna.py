"""Michna, Theorem 4: the gamma process, and compound Poisson models that tend to it."""

from fractions import Fraction

from ruin_exact import CompoundPoisson, Gamma, GammaProcess

for n in (1, 4, 16):
    model = CompoundPoisson(Gamma(Fraction(1, n), scale=1), rate=n, premium="1.1")
    print(f"{n:2} claims a year: ψ(2, 1) = {model.ruin_probability(2, 1, digits=10):.10g}")
print(
    f"gamma process:    ψ(2, 1) = {GammaProcess(1, 1, premium='1.1').ruin_probability(2, 1, digits=100):.100g}"
)
