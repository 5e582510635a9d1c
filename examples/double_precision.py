"""The Picard-Lefèvre formula (Lefèvre and Loisel 2008, 3.37) in doubles, beside the enclosure."""

import math

from ruin_exact import CompoundPoisson, Discrete

RATE, T = 0.9, 10


def mass(time, n):
    """The pseudo-mass of S_time at n, when every claim is 1."""
    return math.exp(-RATE * time) * (RATE * time) ** n / math.factorial(n)


def ruin_in_doubles(u):
    survival = 0.0
    for j in range(u + 1):
        later = sum((T + u - n) / (T + u - j) * mass(T + u - j, n - j) for n in range(u + 1, u + T + 1))
        survival += mass(T, j) + mass(j - u, j) * later
    return 1 - survival


model = CompoundPoisson(Discrete({1: 1}), rate=RATE, premium=1)
print(" u  doubles         certified")
for u in (5, 15, 25, 35, 45):
    print(f"{u:2}  {ruin_in_doubles(u):<14.6e}  {model.ruin_probability(u, T, method='picard-lefevre'):.6e}")
