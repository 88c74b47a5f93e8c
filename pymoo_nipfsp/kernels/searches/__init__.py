"""Search loops, each written once for every kind of shop."""
