"""The words of each language as one TOML file, and the look-up in them."""
