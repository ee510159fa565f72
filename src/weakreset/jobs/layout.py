"""Where files live. A key ends in a hash of all that decides its file, so none can go stale."""

STORE = "results/store"
KERNELS = f"{STORE}/kernels"
RESERVED = ("logs", "paper", "shards", "store")  # folders that no run may take as its name
FIGURE_TYPES = ("pdf", "png", "csv")

JOBS = STORE + "/jobs/{stage}.pickle"  # written anew at the start of every run
FIT = STORE + "/fits/{key}.parquet"
PLAN = STORE + "/plans/{key}.json"
SHARD = "results/shards/v2/{key}/{first}-{stop}.parquet"
TABLE = STORE + "/tables/{key}.parquet"
THEORY = STORE + "/theory/{key}.parquet"
DERIVED = STORE + "/derived/{key}.parquet"
FORMULAS = STORE + "/formulas/{key}.parquet"
DRAWN = [STORE + "/figures/{key}." + suffix for suffix in FIGURE_TYPES]
NOTES = STORE + "/figures/{key}.json"
NUMBERS = STORE + "/numbers/{key}.tex"
DEPOSIT = STORE + "/deposits/{key}.zip"
CHECKS = STORE + "/checks/{key}.csv"
SKIPPED = STORE + "/checks/{key}.skipped"
VERIFIED = STORE + "/checks/{key}.passed"
CONFIGFILE = STORE + "/jobs/config.json"  # likewise: what `--configfile` held when it began
RUN = (
    f"{STORE}/run.pickle"  # the latest run's `Pipeline`, for Snakemake's own processes on a cluster
)
# Snakemake deletes all outputs of a Slurm job if one of its parts fails. A link with this ending
# keeps a finished shard until the run has succeeded.
SPARE = ".spare"
