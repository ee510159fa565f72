"""Moments from their own equations, where those close."""
