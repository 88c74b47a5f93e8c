"""The literature's instances: its text files, and Taillard's generator."""
