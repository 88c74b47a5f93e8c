"""Whole columns as numbers: processing times, quantities, weights and dates."""
