"""Lower bounds and proofs: the machinery of the branch and bound."""
