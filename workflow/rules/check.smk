rule check_figures:
    """Hold the simulations, formulas and claims against theory."""
    input:
        inputs("check"),
    output:
        layout.CHECKS,
        layout.SKIPPED,
    log:
        "results/logs/check/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.graph.tasks["check"]),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=pipeline.memory("check"),
        runtime=pipeline.minutes("check"),
    params:
        python=sys.executable,
        label=pipeline.label("check"),
    message:
        "Running {params.label}"
    shell:
        "{params.python:q} -m weakreset.stages check {wildcards.key} {output:q} 2>&1 | tee {log:q}"


rule verify_checks:
    """Sum up the verdicts, and fail if a check did."""
    input:
        inputs("verify"),
    output:
        layout.VERIFIED,
    log:
        "results/logs/verify/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.graph.tasks["verify"]),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=pipeline.memory("verify"),
        runtime=pipeline.minutes("verify"),
    params:
        python=sys.executable,
        label=pipeline.label("verify"),
    message:
        "Summing up {params.label}"
    shell:
        "{params.python:q} -m weakreset.stages verify {wildcards.key} {output:q} 2>&1 | tee {log:q}"
