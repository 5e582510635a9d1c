"""Exact inputs, enclosures and proved numerics. Knows no insurance."""
