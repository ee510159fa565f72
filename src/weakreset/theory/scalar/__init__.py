"""A process in one variable: its generator on a mesh, and what is solved with that."""
