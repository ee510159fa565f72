# Every figure goes through simulate → aggregate → theory → plot. See docs/architecture.md.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/setup.smk"
include: "workflow/rules/stages.smk"
include: "workflow/rules/publish.smk"


report: "workflow/report/overview.rst"


onstart:
    workarounds.check_settings(workflow)
    with plain_errors():
        pipeline.start(workflow.local_exec)
        workarounds.freeze_configfiles(workflow)


onsuccess:
    with plain_errors():
        pipeline.finish()


onerror:
    with plain_errors():
        pipeline.finish()


# all, each figure, each group of figures, checks, numbers and deposit
for target, files in pipeline.targets.items():

    rule:
        name:
            target
        default_target: target == "all"
        input:
            files,
