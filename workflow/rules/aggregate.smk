rule aggregate_study:
    """Merge the shards of a study into a table with error bars."""
    input:
        inputs("aggregate"),
    output:
        layout.TABLE,
    log:
        "results/logs/aggregate/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.graph.tasks["aggregate"]),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=pipeline.memory("aggregate"),
        runtime=pipeline.minutes("aggregate"),
    params:
        python=sys.executable,
        label=pipeline.label("aggregate"),
    message:
        "Merging {params.label}"
    shell:
        "{params.python:q} -m weakreset.stages aggregate {wildcards.key} {output:q} 2>&1 | tee {log:q}"
