"""What measuring the step adds to a default run of each example, in CPU time, with warm kernels."""

import time
from unittest.mock import patch

from tests.studies import ROOT, example
from weakreset.data.plan import Stepping
from weakreset.simulate.stepping.pilot import Pilot
from weakreset.startup import tune_process


def guessed(pilot: Pilot) -> Stepping:
    return Stepping(pilot.point.dt, pilot.point.dt)


def seconds(name: str) -> float:
    start = time.process_time()
    example(name).run()
    return time.process_time() - start


def main() -> None:
    tune_process()
    for name in sorted(file.stem for file in ROOT.glob("examples/*.yaml")):
        seconds(name)
        checked, unchecked = [], []
        for _ in range(3):
            checked.append(seconds(name))
            with patch.object(Pilot, "stepping", guessed):
                unchecked.append(seconds(name))
        added = min(checked) / min(unchecked) - 1
        print(f"{name}: {added:+.0%} on {min(unchecked):.2f} s", flush=True)


if __name__ == "__main__":
    main()
