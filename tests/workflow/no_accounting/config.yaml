# The test cluster keeps no accounts, so sacct knows nothing. Its jobs are short, so ask often.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 2
seconds-between-status-checks: 2
latency-wait: 5
