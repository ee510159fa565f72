rule aggregate_study:
    """Merge the shards of a study into a table with error bars."""
    input:
        inputs(layout.TABLE),
    output:
        layout.TABLE,
    log:
        "results/logs/aggregate/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.keys("aggregate")),
    resources:
        mem_mb=pipeline.memory(layout.TABLE),
        runtime=pipeline.minutes(layout.TABLE),
    params:
        python=sys.executable,
        label=pipeline.label(layout.TABLE),
    message:
        "Merging {params.label}"
    shell:
        "{params.python:q} -m weakreset.jobs aggregate {output:q} 2>&1 | tee {log:q}"
