# Snakemake deletes a job's outputs when it starts or fails. So everything is made in the store, and
# these last steps only `update` what people look at.


# `use rule` would not hand a `localrule` on.
localrules:
    publish_deposit,
    publish_figure,
    publish_table,
    publish_checks,
    publish_numbers,


rule publish_deposit:
    input:
        published_inputs(pipeline.deposit),
    output:
        update(pipeline.deposit),
    log:
        "results/logs/publish/deposit.log",
    resources:
        mem_mb=200,
        runtime=1,
    message:
        "Publishing {output}"
    shell:
        '"$WEAKRESET_PYTHON" -Pm weakreset.workflow publish {output:q} 2>&1 | tee {log:q}'


use rule publish_deposit as publish_figure with:
    input:
        published_inputs(f"{pipeline.figures}/{{key}}.pdf"),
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
        key=workarounds.one_of(pipeline.drawn),
    params:
        caption=pipeline.caption,


use rule publish_deposit as publish_table with:
    input:
        published_inputs(f"{pipeline.tables}/{{key}}.parquet"),
    output:
        update(f"{pipeline.tables}/{{key}}.parquet"),
    log:
        "results/logs/publish/{key}.parquet.log",
    wildcard_constraints:
        key=workarounds.one_of(name for name, jobs in pipeline.studies.items() if jobs.merged),


use rule publish_deposit as publish_checks with:
    input:
        published_inputs(pipeline.checks),
    output:
        update(report(pipeline.checks, category="Checks", labels={"file": "checks.csv"})),
    log:
        "results/logs/publish/checks.log",


use rule publish_deposit as publish_numbers with:
    input:
        published_inputs(f"{pipeline.figures}/numbers.tex"),
    output:
        update(f"{pipeline.figures}/numbers.tex"),
    log:
        "results/logs/publish/numbers.log",
