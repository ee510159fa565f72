"""Each kernel against its peers, and the whole paper against plain numba, on one core."""

import argparse
import statistics

from benchmarks import paper_cost
from benchmarks.contests import CONTESTS, OURS, Contest
from benchmarks.timing import interleaved, one_core, ratio


def hold(contest: Contest, rounds: int) -> None:
    seconds, answers = interleaved(contest.entrants, rounds)
    each = {name: [s / contest.units[name] for s in times] for name, times in seconds.items()}
    compared = each if contest.per_unit else seconds
    print(contest.title)
    for name in contest.entrants:
        if not contest.agree(answers[OURS], answers[name]):
            raise SystemExit(f"{name} and {OURS} give different statistics.")
        lead = f"; {OURS} leads by {ratio(compared[name], compared[OURS])}" * (name != OURS)
        print(f"  {name}: {1e9 * statistics.median(each[name]):.2f} ns each{lead}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=[*CONTESTS, "paper"])
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    one_core()
    for name in options.only or [*CONTESTS, "paper"]:
        if name == "paper":
            print("the eleven figures")
            print(f"  {OURS} leads by {paper_cost.compare(options.rounds)}")
        else:
            hold(CONTESTS[name](), options.rounds)


if __name__ == "__main__":
    main()
