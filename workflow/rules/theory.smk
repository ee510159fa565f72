rule solve_theory:
    """Solve the theories of one curve."""
    input:
        inputs("theory"),
    output:
        layout.THEORY,
    log:
        "results/logs/theory/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.graph.tasks["theory"]),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=pipeline.memory("theory"),
        runtime=pipeline.minutes("theory"),
    params:
        python=sys.executable,
        label=pipeline.label("theory"),
    message:
        "Solving {params.label}"
    shell:
        "{params.python:q} -m weakreset.stages theory {wildcards.key} {output:q} 2>&1 | tee {log:q}"
