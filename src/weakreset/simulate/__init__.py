"""Simulation of a process: random streams, generated model code and the kernels.

A kernel is a compiled loop that advances realisations in time. `compile` writes a model's terms as
small functions for it to call, and `ensemble` runs the two together. Beforehand, `stepping` chooses
the time step from a few short runs, and `rare` looks for what those would miss. The methods are
summarised in docs/methods.md.
"""
