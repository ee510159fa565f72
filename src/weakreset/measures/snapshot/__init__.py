"""Single realisations of a field, or of all copies, at given times."""
