"""The compiled loops that advance realisations in time. choice.py lists them."""
