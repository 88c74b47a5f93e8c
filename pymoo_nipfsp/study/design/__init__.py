"""What a study consists of: cases, algorithms, budgets and runs."""
