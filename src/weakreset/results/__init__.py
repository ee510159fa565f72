"""What a study gave: its `Result`, the summary, and how its methods compare."""
