"""A model, from its YAML text to the stochastic processes derived from it."""
