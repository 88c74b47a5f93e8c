"""Beam search, guided by the prices of a relaxed problem."""
