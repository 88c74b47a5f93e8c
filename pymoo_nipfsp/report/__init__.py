"""What people look at: the summary and the charts."""
