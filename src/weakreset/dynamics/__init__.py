"""What a model does without noise, at given values: its mean path, roots and time scales."""
