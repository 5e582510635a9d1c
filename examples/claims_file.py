"""From a synthetic claims file to a ruin probability and a capital."""

import random
import tempfile
from pathlib import Path

from ruin_exact import CompoundPoisson, read_claims

generator = random.Random(2026)
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "losses.csv")
    path.write_text(
        "Year,Loss\n" + "".join(f"2025,{generator.lognormvariate(0, 1):.6f}\n" for _ in range(500))
    )
    losses = read_claims(path, "Loss")

print(f"Raw data, a bracket: ψ(30) = {CompoundPoisson(losses, rate=20, premium=40).ruin_probability(30)!r}")
prudent = CompoundPoisson(losses.discretize("0.25", "up"), rate=20, premium=40)
print(f"Rounded up: ψ(30, 1) = {prudent.ruin_probability(30, 1, digits=100):.100g}")
print(f"One-year capital at 99.5%: {prudent.required_capital('99.5%', 1, digits=8):.8g}")
