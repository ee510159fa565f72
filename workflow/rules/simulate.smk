rule plan_study:
    """Choose the steps, windows and bins of a study, and compile its kernels."""
    input:
        inputs(layout.PLAN),
    output:
        layout.PLAN,
    log:
        "results/logs/plan/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.keys("plan")),
    resources:
        mem_mb=pipeline.memory(layout.PLAN),
        runtime=pipeline.minutes(layout.PLAN),
    params:
        python=sys.executable,
        label=pipeline.label(layout.PLAN),
    message:
        "Planning {params.label}"
    shell:
        "{params.python:q} -m weakreset.jobs plan {output:q} 2>&1 | tee {log:q}"


rule simulate_shard:
    """Simulate a range of realisations of one curve and method."""
    input:
        inputs(layout.SHARD),
    output:
        layout.SHARD,
    log:
        "results/logs/simulate/{key}/{first}-{stop}.log",
    wildcard_constraints:
        key=one_of(pipeline.keys("simulate")),
    resources:
        mem_mb=pipeline.memory(layout.SHARD),
        runtime=pipeline.minutes(layout.SHARD),
    params:
        python=sys.executable,
        label=pipeline.label(layout.SHARD),
    message:
        "Simulating {params.label}: realisations {wildcards.first} to {wildcards.stop}"
    shell:
        "{params.python:q} -m weakreset.jobs simulate {output:q} 2>&1 | tee {log:q}"
