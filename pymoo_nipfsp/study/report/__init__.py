"""A study's report: its statistics, tables and figures."""
