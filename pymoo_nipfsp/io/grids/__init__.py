"""Delimited text, workbooks and data frames, each brought to the same plain rows of cells."""
