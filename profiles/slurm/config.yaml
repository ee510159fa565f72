# snakemake --profile profiles/slurm
# docs/cluster.md says where to put your account and partition.
executor: slurm
jobs: 100
latency-wait: 60
retries: 2  # each with twice the memory and time

# Most jobs take seconds, so several go into one Slurm job. With one core they run in turn.
cores: 1
groups:
  plan_study: plan
  simulate_shard: simulate
  aggregate_study: aggregate
  solve_theory: theory
  derive_quantities: derive
  evaluate_formulas: formulas
  plot_figure: plot
group-components:
  plan: 8
  simulate: 8
  aggregate: 12
  theory: 8
  derive: 12
  formulas: 12
  plot: 8
