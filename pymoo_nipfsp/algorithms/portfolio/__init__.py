"""The default solver's machinery: its budget, its threads, and one phase per search."""
