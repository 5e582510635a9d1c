"""Claim laws and their discretisation."""
