rule check_figures:
    """Hold the simulations, formulas and claims against theory."""
    input:
        inputs(layout.CHECKS),
    output:
        layout.CHECKS,
        layout.SKIPPED,
    log:
        "results/logs/check/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.keys("check")),
    resources:
        mem_mb=pipeline.memory(layout.CHECKS),
        runtime=pipeline.minutes(layout.CHECKS),
    params:
        python=sys.executable,
        label=pipeline.label(layout.CHECKS),
    message:
        "Running {params.label}"
    shell:
        "{params.python:q} -m weakreset.jobs check {output:q} 2>&1 | tee {log:q}"


rule verify_checks:
    """Sum up the verdicts, and fail if a check did."""
    input:
        inputs(layout.VERIFIED),
    output:
        layout.VERIFIED,
    log:
        "results/logs/verify/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.keys("verify")),
    localrule: True
    resources:
        mem_mb=pipeline.memory(layout.VERIFIED),
        runtime=pipeline.minutes(layout.VERIFIED),
    params:
        python=sys.executable,
        label=pipeline.label(layout.VERIFIED),
    message:
        "Summing up {params.label}"
    shell:
        "{params.python:q} -m weakreset.jobs verify {output:q} 2>&1 | tee {log:q}"
