"""The arithmetic, compiled by numba. Private: kernels trust their arguments and check no index."""
