"""Are the z-scores of the code checks standard normal, and how often does correct code fail?"""

import argparse
from pathlib import Path

from tests.trial import Trial, scores
from weakreset.startup import tune_process


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--only", nargs="+", metavar="STUDY", default=())
    parser.add_argument("--config", type=Path, help="of a project other than the paper")
    options = parser.parse_args()
    seeds = range(1, options.seeds + 1)
    tune_process()
    rows = scores(
        Trial(options.only, None, options.config) if options.config else Trial(options.only), seeds
    )
    each = rows.groupby("check", sort=False).z.agg(["mean", "std", "min", "max"])
    print(each.round(2).to_string())
    print(f"{len(rows)} scores: mean {rows.z.mean():.3f}, spread {rows.z.std():.3f}")
    print(
        f"The spread of one check lies between {each['std'].min():.2f} and {each['std'].max():.2f}."
    )
    failed = rows.query("verdict == 'fail'")
    print(f"{failed.seed.nunique()} of {len(seeds)} runs failed.")
    for row in failed.itertuples():
        print(f"  seed {row.seed}: {row.check} (z = {row.z:.1f})")


if __name__ == "__main__":
    main()
