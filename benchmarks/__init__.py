"""Commands that measure speed, scaling, bias and the checks. Run each with `python -m`."""
