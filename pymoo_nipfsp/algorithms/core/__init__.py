"""What the algorithms share: their base class, limits, validation and Pareto archive."""
