"""Judging other people's numbers, the papers' tables among them."""
