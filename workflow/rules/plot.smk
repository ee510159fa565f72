rule plot_figure:
    """Draw a figure from its tables."""
    input:
        inputs(layout.DRAWN[0]),
    output:
        layout.DRAWN,
        layout.ABOUT,
    log:
        "results/logs/plot/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.keys("plot")),
    resources:
        mem_mb=pipeline.memory(layout.DRAWN[0]),
        runtime=pipeline.minutes(layout.DRAWN[0]),
    params:
        python=sys.executable,
        label=pipeline.label(layout.DRAWN[0]),
    message:
        "Drawing {params.label}"
    shell:
        "{params.python:q} -m weakreset.jobs plot {output:q} 2>&1 | tee {log:q}"
