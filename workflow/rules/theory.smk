rule solve_theory:
    """Solve the theories of a study."""
    input:
        inputs(layout.THEORY),
    output:
        layout.THEORY,
    log:
        "results/logs/theory/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.keys("theory")),
    resources:
        mem_mb=pipeline.memory(layout.THEORY),
        runtime=pipeline.minutes(layout.THEORY),
    params:
        python=sys.executable,
        label=pipeline.label(layout.THEORY),
    message:
        "Solving {params.label}"
    shell:
        "{params.python:q} -m weakreset.jobs theory {output:q} 2>&1 | tee {log:q}"


rule evaluate_formulas:
    """Evaluate the formulas of a study, on the grids of its tables."""
    input:
        inputs(layout.FORMULAS),
    output:
        layout.FORMULAS,
    log:
        "results/logs/formulas/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.keys("formulas")),
    resources:
        mem_mb=pipeline.memory(layout.FORMULAS),
        runtime=pipeline.minutes(layout.FORMULAS),
    params:
        python=sys.executable,
        label=pipeline.label(layout.FORMULAS),
    message:
        "Evaluating the formulas of {params.label}"
    shell:
        "{params.python:q} -m weakreset.jobs formulas {output:q} 2>&1 | tee {log:q}"
