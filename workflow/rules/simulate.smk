rule plan_curve:
    """Choose the steps, windows and bins of a curve, and compile its kernels."""
    input:
        inputs("plan"),
    output:
        layout.PLAN,
    log:
        "results/logs/plan/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.graph.tasks["plan"]),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=pipeline.memory("plan"),
        runtime=pipeline.minutes("plan"),
    params:
        python=sys.executable,
        label=pipeline.label("plan"),
    message:
        "Planning {params.label}"
    shell:
        "{params.python:q} -m weakreset.stages plan {wildcards.key} {output:q} 2>&1 | tee {log:q}"


rule simulate_shard:
    """Simulate a range of realisations of one curve and method."""
    input:
        shard_inputs,
    output:
        layout.SHARD,
    log:
        "results/logs/simulate/{key}/{first}-{stop}.log",
    wildcard_constraints:
        key=one_of(pipeline.graph.tasks["simulate"]),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=pipeline.memory("simulate"),
        runtime=pipeline.minutes("simulate"),
    params:
        python=sys.executable,
        label=pipeline.label("simulate"),
    message:
        "Simulating {params.label}: realisations {wildcards.first} to {wildcards.stop}"
    shell:
        "{params.python:q} -m weakreset.stages simulate {wildcards.key} {output:q} 2>&1 | tee {log:q}"
