"""Where files live. A key is a hash of all that decides a file's bytes, so none can go stale."""

STORE = "results/store"
KERNELS = f"{STORE}/kernels"
RESERVED = ("logs", "paper", "shards", "store")  # folders that no run may take as its name
FIGURE_TYPES = ("pdf", "png", "csv")

PLAN = STORE + "/plans/{key}.json"
SHARDS = "results/shards/v2/{key}"
SHARD = SHARDS + "/{first}-{stop}.parquet"
TABLE = STORE + "/tables/{key}.parquet"
THEORY = STORE + "/theory/{key}.parquet"
DRAWN = [STORE + "/figures/{key}." + suffix for suffix in FIGURE_TYPES]
NOTES = STORE + "/figures/{key}.notes"
CHECKS = STORE + "/checks/{key}.csv"
SKIPPED = STORE + "/checks/{key}.skipped"
VERIFIED = STORE + "/checks/{key}.passed"


def request_path(stage: str, key: str) -> str:
    """The file that tells a job what to do."""
    return f"{STORE}/requests/{stage}/{key}.json"
