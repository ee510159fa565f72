"""From the expressions of a process to machine code."""
