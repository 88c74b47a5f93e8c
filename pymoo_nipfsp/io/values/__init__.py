"""What one cell says: text, a number, a duration or a date, however it is spelled."""
