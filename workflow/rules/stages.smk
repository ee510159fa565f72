# Each stage makes files in the store. The first rule says how any job is run: the pipeline finds it
# by the key in its output, and knows its inputs and its needs.


# Choose the steps, windows and bins of a study, and compile its kernels.
rule plan_study:
    input:
        stored_inputs,
    output:
        layout.PLAN,
    log:
        "results/logs/plan/{key}.log",
    wildcard_constraints:
        key=pipeline.keys,
    resources:
        mem_mb=pipeline.memory,
        runtime=pipeline.minutes,
    params:
        stage=pipeline.stage,
        label=pipeline.label,
    message:
        "Planning {params.label}"
    shell:
        '"$WEAKRESET_PYTHON" -Pm weakreset.workflow {params.stage} {output:q} 2>&1 | tee {log:q}'


# Fit the model of a study to its data.
use rule plan_study as fit_data with:
    output:
        layout.FIT,
    log:
        "results/logs/fit/{key}.log",
    message:
        "Fitting {params.label}"


# Simulate a range of realisations of one curve and method.
use rule plan_study as simulate_shard with:
    output:
        layout.SHARD,
    log:
        "results/logs/simulate/{key}/{first}-{stop}.log",
    message:
        "Simulating {params.label}: realisations {wildcards.first} to {wildcards.stop}"


# Merge the shards of a study into a table with error bars, and settle what is in doubt.
use rule plan_study as aggregate_study with:
    output:
        layout.TABLE,
    log:
        "results/logs/aggregate/{key}.log",
    message:
        "Merging {params.label}"


# Solve the theories of a study.
use rule plan_study as solve_theory with:
    output:
        layout.THEORY,
    log:
        "results/logs/theory/{key}.log",
    message:
        "Solving {params.label}"


# Work out the derived quantities of a study.
use rule plan_study as derive_quantities with:
    output:
        layout.DERIVED,
    log:
        "results/logs/derive/{key}.log",
    message:
        "Deriving the quantities of {params.label}"


# Evaluate the formulas of a study, on the grids of its tables.
use rule plan_study as evaluate_formulas with:
    output:
        layout.FORMULAS,
    log:
        "results/logs/formulas/{key}.log",
    message:
        "Evaluating the formulas of {params.label}"


# Draw a figure from its tables.
use rule plan_study as plot_figure with:
    output:
        layout.DRAWN,
        layout.NOTES,
    log:
        "results/logs/plot/{key}.log",
    message:
        "Drawing {params.label}"


# Hold the simulations, formulas and claims against theory.
use rule plan_study as check_figures with:
    output:
        layout.CHECKS,
        layout.SKIPPED,
    log:
        "results/logs/check/{key}.log",
    message:
        "Running {params.label}"


# Sum up the verdicts, and fail if a check did.
use rule plan_study as verify_checks with:
    output:
        layout.VERIFIED,
    log:
        "results/logs/verify/{key}.log",
    localrule: True
    message:
        "Summing up {params.label}"


# Write the numbers of a project as TeX macros.
use rule plan_study as write_numbers with:
    output:
        layout.NUMBERS,
    log:
        "results/logs/numbers/{key}.log",
    message:
        "Writing the {params.label}"


# Pack all that a referee needs to draw the figures again.
use rule plan_study as pack_deposit with:
    output:
        layout.DEPOSIT,
    log:
        "results/logs/deposit/{key}.log",
    message:
        "Packing the {params.label}"
