"""Expansions in the strength of the noise: the mean path, linear noise and the next order."""
