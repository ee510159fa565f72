"""python -m weakreset.jobs STAGE OUTPUTS runs the job of the latest run that makes these files."""

import os
import sys

from weakreset.jobs.client import ask_server

if __name__ == "__main__":
    stage, output = sys.argv[1:3]
    if (status := ask_server(stage, output)) is None:
        from weakreset.jobs.single import run_job
        from weakreset.startup import tune_process

        tune_process()
        status = run_job(stage, output)
    sys.stdout.flush()
    os._exit(status)  # taking the libraries apart would last as long as many a job
