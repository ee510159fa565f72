"""The time at which a run first meets a threshold."""
