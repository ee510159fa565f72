# From the top of a clone: micromamba create --file environment.yml
name: weakreset
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      # Snakemake is not on conda-forge, so the libraries come from PyPI.
      - --editable .[dev]
