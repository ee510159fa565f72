# %% [markdown]
# # weakreset in a notebook
#
# This file is a notebook kept as text. VS Code and Spyder run its cells as they are, and
# `jupytext --to notebook` converts it for Jupyter.
#
# A logistic population loses a share s of itself at the rate λ/s. How weak must the losses be
# before they act like noise?

# %%
import weakreset
from weakreset import checks, marks, style

model = weakreset.load_model("logistic")
print(model.drift, model.noise)  # the diffusion approximation, as SymPy matrices

# %% [markdown]
# The mean of d(ln x)/dt vanishes in the stationary state, which gives ⟨x⟩ in closed form. We
# state that beside the study, so that it is drawn and compared too.

# %%
study = weakreset.load_study(
    {
        "model": model,
        "along": {"s": [0.05, 0.1, 0.2, 0.4]},
        "measure": {"kind": "stationary", "duration": 400},
        "methods": ["jump", "exact", "fokker_planck"],
        "formulas": {"mean": "1 + lambda/s*log(1 - s)"},
    }
)
result = study.run()
print(result.summary)

# %% [markdown]
# The left panel is the default plot. The right one uses the marks, to show how the error of the
# approximation grows with s.

# %%
with style.journal():
    figure, (left, right) = style.panels(1, 2, style.PAGE)
    result.plot(left, quantity="mean")
    errors = result.errors("variance").query("method == 'fokker_planck'")
    marks.line(right, errors, color=style.RED)
    right.set(xlabel="$s$", ylabel="relative error of the variance")

# %% [markdown]
# The checks of a project work here too.

# %%
check = checks.curve(result, "variance")
print(check.check, check.verdict)
