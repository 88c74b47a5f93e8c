"""Beam search, guided by the multipliers of a Lagrangian relaxation."""
