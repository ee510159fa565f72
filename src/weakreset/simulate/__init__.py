"""Realisations of a process: random streams, generated model code and the kernels."""
