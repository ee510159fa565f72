name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0  # the number of commits decides which thorough tests have their turn
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      # As root, so that the cluster test can install and start Slurm.
      - run: sudo --preserve-env env "PATH=$PATH" .ci/run
