"""A planner's table, understood step by step: header, columns, rows, route and values."""
