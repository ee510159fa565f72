"""From a configuration to the jobs and paths of the workflow. The rules only look them up."""
