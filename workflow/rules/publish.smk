# Snakemake deletes a job's outputs when it starts or fails. So everything is made in the store, and
# these last steps only `update` what people look at.


rule publish_figure:
    input:
        publishing(f"{pipeline.figures}/{{key}}.pdf"),
    output:
        [
            update(
                report(
                    f"{pipeline.figures}/{{key}}.{suffix}",
                    caption=f"../report/{suffix}.rst",
                    category=pipeline.section,
                    labels={"figure": "{key}", "file": suffix},
                )
            )
            for suffix in layout.FIGURE_TYPES
        ],
    log:
        "results/logs/publish/{key}.log",
    wildcard_constraints:
        key=one_of(pipeline.drawn),
    localrule: True
    resources:
        mem_mb=200,
        runtime=1,
    params:
        python=sys.executable,
        caption=pipeline.caption,
    message:
        "Publishing {output}"
    shell:
        "{params.python:q} -m weakreset.jobs publish {output:q} 2>&1 | tee {log:q}"


rule publish_table:
    input:
        publishing(f"{pipeline.tables}/{{key}}.parquet"),
    output:
        update(f"{pipeline.tables}/{{key}}.parquet"),
    log:
        "results/logs/publish/{key}.parquet.log",
    wildcard_constraints:
        key=one_of(name for name, jobs in pipeline.studies.items() if jobs.merged),
    localrule: True
    resources:
        mem_mb=200,
        runtime=1,
    params:
        python=sys.executable,
    message:
        "Publishing {output}"
    shell:
        "{params.python:q} -m weakreset.jobs publish {output:q} 2>&1 | tee {log:q}"


rule publish_checks:
    input:
        publishing(pipeline.checks),
    output:
        update(report(pipeline.checks, category="Checks", labels={"file": "checks.csv"})),
    log:
        "results/logs/publish/checks.log",
    localrule: True
    resources:
        mem_mb=200,
        runtime=1,
    params:
        python=sys.executable,
    message:
        "Publishing {output}"
    shell:
        "{params.python:q} -m weakreset.jobs publish {output:q} 2>&1 | tee {log:q}"


rule publish_numbers:
    input:
        publishing(f"{pipeline.figures}/numbers.tex"),
    output:
        update(f"{pipeline.figures}/numbers.tex"),
    log:
        "results/logs/publish/numbers.log",
    localrule: True
    resources:
        mem_mb=200,
        runtime=1,
    params:
        python=sys.executable,
    message:
        "Publishing {output}"
    shell:
        "{params.python:q} -m weakreset.jobs publish {output:q} 2>&1 | tee {log:q}"


rule publish_deposit:
    input:
        publishing(pipeline.deposit),
    output:
        update(pipeline.deposit),
    log:
        "results/logs/publish/deposit.log",
    localrule: True
    resources:
        mem_mb=200,
        runtime=1,
    params:
        python=sys.executable,
    message:
        "Publishing {output}"
    shell:
        "{params.python:q} -m weakreset.jobs publish {output:q} 2>&1 | tee {log:q}"
