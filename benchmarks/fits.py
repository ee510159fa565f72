"""How often the intervals of a fit are shown without a warning, and how often those then cover."""

import argparse
import re
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy import special
from threadpoolctl import threadpool_limits

from tests.survey.fits import KINDS, RESETS, gompertz
from weakreset.errors import Unavailable
from weakreset.fit.climbing import settled, summits
from weakreset.fit.likelihoods.choice import likelihood_of
from weakreset.fit.surface import Surface

DETECTIONS = {f"{rate:g} resets, p_value": gompertz(rate, s) for rate, s in RESETS.items()}
DETECTIONS["no resets, p_value"] = gompertz(0, 0.1)


def tally(name: str, seed: int) -> Counter:
    kind, start, found = KINDS[name], time.process_time(), Counter[object]()
    try:
        fit = kind.fit(seed)
    except Unavailable as error:
        return Counter([f"refused: {error.message}"])
    found["misfit"] = len(fit.doubts)
    for one in fit.estimates:
        low, high = one.ends
        covers = not (low > kind.truth[one.name] or high < kind.truth[one.name])
        words = [doubt.word for doubt in (*one.doubts, *fit.doubts)]
        found.update([(one.name, words[0] if words else "shown"), (one.name, "covers", covers)])
        found[one.name, "shown and covers"] = covers and not words
    found["seconds"] = time.process_time() - start  # type: ignore[assignment]
    return found


def is_detected(name: str, seed: int) -> bool:
    question, heights = DETECTIONS[name].question_for(seed), []
    for method in ("exact", "fokker_planck"):
        surface = Surface(question, likelihood_of(question, method))
        with np.errstate(all="ignore"):
            heights.append(settled(surface, summits(surface, lambda status: None)[0].point)[1])
    return special.chdtrc(1, 2 * max(heights[0] - heights[1], 0)) < 0.05


def report(name: str, found: Counter, sets: int) -> None:
    print(f"{name}: {found['seconds'] / sets:.1f} CPU-seconds a fit, {found['misfit']} misfits")
    for key, count in found.items():
        if str(key).startswith("refused"):
            print(f"  {count} {key}")
    for parameter in KINDS[name].truth:
        words = ("unidentified", "weak", "invalid")
        flagged = ", ".join(f"{found[parameter, word]} {word}" for word in words)
        shown, covered = found[parameter, "shown"], found[parameter, "shown and covers"]
        of_all = f"{found[parameter, 'covers', True]} of all {sets}"
        print(f"  {parameter:<7} {covered} of {shown} shown cover, {of_all}; {flagged}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", metavar="PATTERN", help="in the names of the kinds")
    parser.add_argument("--sets", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--cores", type=int)
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.sets)
    with ProcessPoolExecutor(options.cores, initializer=threadpool_limits, initargs=(1,)) as pool:
        for name in filter(partial(re.search, options.only), KINDS):
            report(name, sum(pool.map(partial(tally, name), seeds), Counter()), options.sets)
        for name in filter(partial(re.search, options.only), DETECTIONS):
            detected = sum(pool.map(partial(is_detected, name), seeds))
            print(f"{name}: below 0.05 in {detected} of {options.sets}", flush=True)


if __name__ == "__main__":
    main()
