rule plan_curve:
    """Choose the steps, windows and bins of a curve, and generate its code."""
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


rule compile_kernel:
    """Compile a kernel once, for all the jobs that use it."""
    input:
        inputs("compile"),
    output:
        layout.KERNEL,
    log:
        "results/logs/compile/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.graph.tasks["compile"]),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=pipeline.memory("compile"),
        runtime=pipeline.minutes("compile"),
    params:
        python=sys.executable,
        label=pipeline.label("compile"),
    message:
        "Compiling the kernel of {params.label}"
    shell:
        "{params.python:q} -m weakreset.stages compile {wildcards.key} {output:q} 2>&1 | tee {log:q}"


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
