"""Predictions without sampling. Nothing here imports a simulator, so agreement means something."""
