"""`nipfsp study` and its subcommands."""
