"""Rullière and Loisel (2005): Table 4, extended to 120 digits."""

from ruin_exact import CompoundPoisson, Exponential

model = CompoundPoisson(Exponential(mean=1).discretize(1), premium="1.05", interest="0.05")
for u in range(11):
    print(f"S({u}) = {model.reach_probability(u, digits=120):.120g}")
print(
    f"Proposition 5 with n = 2, r = 100 proves {model.reach_probability(10, n=2, r=100).digits} digits of S(10)"
)
print(f"φ(0) = {model.survival_probability(0):.30g}")
