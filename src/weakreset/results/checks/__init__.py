"""The rows of checks.csv: their tests, their verdicts, and the list that collects them."""
