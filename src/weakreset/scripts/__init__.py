"""The Python scripts that a project's configuration names: what they see, and how they are run."""
