"""Matplotlib charts. `pymoo_nipfsp.plot` has the public ones."""
