"""Runs one job of the latest run: python -m weakreset.workflow STAGE OUTPUTS."""

import os
import sys

from weakreset.workflow.client import ask_server

if __name__ == "__main__":
    stage, output = sys.argv[1:3]
    if (status := ask_server(stage, output)) is None:
        from weakreset.startup import tune_process
        from weakreset.workflow.single import run_job

        tune_process()
        status = run_job(stage, output)
    sys.stdout.flush()
    os._exit(status)  # taking the libraries apart would last as long as many a job
