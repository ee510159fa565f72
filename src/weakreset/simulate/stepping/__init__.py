"""Pilot runs, which choose the time step by measuring its error."""
