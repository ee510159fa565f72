"""Single realisations against time."""
