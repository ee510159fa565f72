"""The mean and the standard deviation at given times."""
