"""A study: its keys, its plan, and the order in which it is simulated and solved."""
