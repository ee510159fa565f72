"""Simulation of a process: random streams, generated model code and the kernels.

A kernel is a compiled loop that advances realisations in time, and `kernels` chooses one for a
process. `generate` writes the model's terms as small functions for the kernel to call, `program`
compiles the two together, and `ensemble` runs the result. Beforehand, `pilot` chooses the time step
from a few short runs. The methods are summarised in docs/methods.md.
"""
