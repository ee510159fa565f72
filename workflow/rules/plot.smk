rule plot_figure:
    """Draw a figure from its tables."""
    input:
        inputs("plot"),
    output:
        layout.DRAWN,
        layout.NOTES,
    log:
        "results/logs/plot/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.graph.tasks["plot"]),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=pipeline.memory("plot"),
        runtime=pipeline.minutes("plot"),
    params:
        python=sys.executable,
        label=pipeline.label("plot"),
    message:
        "Drawing {params.label}"
    shell:
        "{params.python:q} -m weakreset.stages plot {wildcards.key} {output:q} 2>&1 | tee {log:q}"
