"""All that serves Snakemake: targets, resources, and the processes that run its jobs."""
