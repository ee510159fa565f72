"""A study, from its description to the plan of its jobs and the files they store."""
