"""The work of a study as typed jobs, and the two ways to run them.

    PlanStudy ─┬─ Simulate, for each shard ─ Aggregate ─┬─ Evaluate ─┬─ Draw ─────────┬─ Publish
               └─ Solve ────────────────────────────────┘            ├─ RunChecks ────┤
                                                                     └─ WriteNumbers ─┘

`graph.py` wires them, once. `InMemory` runs them for the command, Python and the benchmarks.
Snakemake runs each on files, through `python -m weakreset.workflow STAGE OUTPUT`.

Most of a small job's time goes into imports. So each job imports its libraries only when it starts,
and a local run forks its jobs from one process: see `server.py`.
"""
