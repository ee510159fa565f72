"""What a study gave: its table, its summary and its checks."""
