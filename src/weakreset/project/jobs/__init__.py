"""The jobs that work on the results of a project's studies."""
