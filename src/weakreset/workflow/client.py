"""Hands a job to the server of this run, if there is one: see server.py."""

import os
import socket
import sys

ADDRESS = "WEAKRESET_JOB_SERVER"  # the variable of the environment that names the server's socket


def ask_server(stage: str, output: str) -> int | None:
    """The job's exit status, or None if no server has taken it."""
    if ADDRESS not in os.environ:
        return None
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect("\0" + os.environ[ADDRESS])
            request = os.fsencode(f"{stage} {output}")
            socket.send_fds(server, [request], [sys.stdout.fileno(), sys.stderr.fileno()])
            if not server.recv(1):
                return None
        except OSError:
            return None
        if not (status := server.recv(1)):
            print(f"The job for {output} was killed, perhaps for lack of memory.", file=sys.stderr)
        return status[0] if status else 1
