# Every figure goes through simulate → aggregate → theory → plot. See docs/architecture.md.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/theory.smk"
include: "workflow/rules/plot.smk"
include: "workflow/rules/check.smk"
include: "workflow/rules/manuscript.smk"
include: "workflow/rules/publish.smk"


report: "workflow/report/overview.rst"


onstart:
    check_settings()
    with plain_errors():
        pipeline.start(workflow.local_exec)


onsuccess:
    pipeline.finish()


onerror:
    pipeline.finish()


# all, each figure, each group of figures, checks, numbers and deposit
for target, files in pipeline.targets.items():

    rule:
        name:
            target
        default_target: target == "all"
        input:
            files,
