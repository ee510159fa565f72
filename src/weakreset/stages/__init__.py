"""What the workflow's rules call: one module for each kind of job, with a function `run`."""
