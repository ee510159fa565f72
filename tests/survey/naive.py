"""A second simulator, written from the manual alone: tiny Euler steps on NumPy arrays.

It shares no code with weakreset. A state has the shape (run, copy or site). A noisy level is moved
inwards by 0.5826 σ √h, which makes up for looking at it only once in a step (Gobet and Menozzi).
"""

from functools import cache

import numpy as np

STEP = 0.002
_SHIFT = 0.5826


def _extreme(reduce, pairwise):
    return lambda *xs: pairwise(*xs) if xs[1:] else reduce(xs[0], axis=-1, keepdims=True)


_FUNCTIONS = {
    **{name: getattr(np, name) for name in ("sqrt", "exp", "sin", "sign")},
    "step": lambda x: 1.0 * (x >= 0),
    "max": _extreme(np.max, np.maximum),
    "min": _extreme(np.min, np.minimum),
    "mean": lambda x: x.mean(axis=-1, keepdims=True),
    "sum": lambda x: x.sum(axis=-1, keepdims=True),
    "largest": lambda x, k: np.sort(x, axis=-1)[..., [-k]],
}


@cache
def _compiled(text):
    return compile(str(text).replace("^", "**"), "<survey>", "eval")


def value_of(text, names):
    """The text is always the survey's own."""
    return eval(_compiled(text), _FUNCTIONS, names)


class Runs:
    def __init__(self, model, count, threshold=None):
        """`threshold` is a distance, which ends a run on reaching 0."""
        self.variables, self.events = model["variables"], model.get("events", {})
        self.lattice, self.rng = "lattice" in model, np.random.default_rng(0)
        self.shape = count, model["lattice"][0] if self.lattice else model.get("copies", 1)
        self.state, self.t = {}, 0.0
        for name, keys in self.variables.items():
            self.state[name] = self.drawn(keys.get("start", 0), self.shape) + np.zeros(self.shape)
        self.ends = [threshold] if threshold else []
        for name, keys in self.variables.items():
            self.ends += [f"{name} - {level}" for level in keys.get("absorb", {}).values()]
        self.ended_by = np.full(count, -1)
        self.wake = np.zeros(self.shape)
        self.timers = {n: self.drawn(e["wait"], self.clocks(e)) + np.zeros(self.clocks(e))
                       for n, e in self.events.items() if "wait" in e}  # fmt: skip
        self.held = {name: False for name, event in self.events.items() if "when" in event}

    def value(self, text, **more):
        return value_of(text, self.state | {"t": self.t} | more)

    def drawn(self, text, shape, **more):
        def law(name):
            return lambda *arguments: getattr(self.rng, name)(*arguments, size=shape)

        laws = {name: law(name) for name in ("uniform", "normal", "gamma", "exponential")}
        return self.value(text, **laws, **more)

    def is_own(self, event):
        return event.get("hits") == "each" or self.shape[1] == 1

    def clocks(self, event):
        return self.shape if self.is_own(event) else (self.shape[0], 1)

    def until(self, time):
        for n in range(1, round(time / STEP) + 1):
            awake = self.wake <= self.t + STEP / 2
            self.move(awake)
            self.t = n * STEP
            self.test_levels(awake, STEP)
            for name, event in self.events.items():
                if "when" not in event and self.fire(event, self.due(name, event, awake), awake):
                    self.test_levels(awake, 0)
        return self

    def move(self, awake):
        moved = {}
        for name, keys in self.variables.items():
            x = self.state[name]
            change = self.value(keys.get("drift", 0)) * STEP
            if "hopping" in keys:
                change += keys["hopping"] * STEP * (np.roll(x, 1, 1) + np.roll(x, -1, 1) - 2 * x)
            if "diffusion" in keys:
                normals = self.rng.standard_normal(self.shape)
                change = change + np.sqrt(2 * STEP * self.value(keys["diffusion"])) * normals
            x = x + awake * change
            wall = keys.get("reflect", {}).get("above")
            moved[name] = x if wall is None else np.minimum(x, 2 * wall - x)
        self.state = moved

    def reached(self, distance, step):
        """Only x is ever noisy. A level behind a wall cannot be reached."""
        now, x, keys = self.value(distance), self.state["x"], self.variables["x"]
        variance, nudges = 0.0, 1e-6 * np.eye(self.shape[1])
        for nudge in nudges if step else ():
            slope = (self.value(distance, x=x + nudge) - now) / 1e-6
            noise = np.broadcast_to(self.value(keys["diffusion"]), self.shape)[:, nudge > 0]
            variance = variance + 2 * step * noise * slope**2
        return now <= _SHIFT * np.sqrt(variance)

    def test_levels(self, awake, step):
        for i, distance in enumerate(self.ends):
            self.ended_by[self.reached(distance, step).any(axis=1) & (self.ended_by < 0)] = i
        for name in self.held:
            event = self.events[name]
            left, right = event["when"].split(">=")
            holds = self.reached(f"{right.strip()} - ({left})", step)
            self.fire(event, holds & ~np.asarray(self.held[name]), awake)
            self.held[name] = self.reached(f"{right.strip()} - ({left})", 0)

    def due(self, name, event, awake):
        running = awake if self.is_own(event) else True
        if "rate" in event:
            chance = STEP * self.value(event["rate"])
            return running & (self.rng.random(self.clocks(event)) < chance)
        if "at" in event:
            return np.array([[any(abs(self.t - time) < STEP / 2 for time in event["at"])]])
        self.timers[name] += STEP * np.logical_not(running)
        due = self.timers[name] < self.t + STEP / 2
        if due.any():
            self.timers[name] += due * self.drawn(event["wait"], self.clocks(event))
        return due

    def fire(self, event, due, awake):
        if not due.any():
            return False
        hit, hits = due & awake, event.get("hits")
        if isinstance(hits, dict):
            merit = (
                self.value(hits["largest"]) if "largest" in hits else -self.value(hits["smallest"])
            )
            best = np.where(awake, merit, -np.inf).argmax(axis=1)
            hit = hit & (np.arange(self.shape[1]) == best[:, None])
        elif isinstance(hits, int):
            hit = hit & (self.rng.random(self.shape).argsort(axis=1) < hits)
        draws = {z: self.drawn(text, self.shape) for z, text in event.get("draw", {}).items()}
        for z, text in event.get("shared_draw", {}).items():
            draws[z] = self.drawn(text, (self.shape[0], 1))
        if "pause" in event:
            self.wake = np.where(hit, self.t + self.drawn(event["pause"], self.shape), self.wake)
        after = {name: self.value(text, **draws) for name, text in event.get("set", {}).items()}
        for name, value in after.items():
            wall = self.variables[name].get("reflect", {}).get("above", np.inf)
            self.state[name] = np.where(hit, np.minimum(value, wall), self.state[name])
        return True
