"""A paper: its configuration, figures, numbers and deposit."""
