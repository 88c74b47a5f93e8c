"""What the operators share: the bridge to the kernels, populations and parameter checks."""
