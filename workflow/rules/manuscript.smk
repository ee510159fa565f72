rule write_numbers:
    """Write the numbers of a project as TeX macros."""
    input:
        inputs(layout.NUMBERS),
    output:
        layout.NUMBERS,
    log:
        "results/logs/numbers/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.keys("numbers")),
    resources:
        mem_mb=pipeline.memory(layout.NUMBERS),
        runtime=pipeline.minutes(layout.NUMBERS),
    params:
        python=sys.executable,
        label=pipeline.label(layout.NUMBERS),
    message:
        "Writing the {params.label}"
    shell:
        "{params.python:q} -m weakreset.jobs numbers {output:q} 2>&1 | tee {log:q}"


rule pack_deposit:
    """Pack all that a referee needs to draw the figures again."""
    input:
        inputs(layout.DEPOSIT),
    output:
        layout.DEPOSIT,
    log:
        "results/logs/deposit/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.keys("deposit")),
    resources:
        mem_mb=pipeline.memory(layout.DEPOSIT),
        runtime=pipeline.minutes(layout.DEPOSIT),
    params:
        python=sys.executable,
        label=pipeline.label(layout.DEPOSIT),
    message:
        "Packing the {params.label}"
    shell:
        "{params.python:q} -m weakreset.jobs deposit {output:q} 2>&1 | tee {log:q}"
