"""Starts the jobs of a local run from one process that has made their imports already.

Imports take a second or two, which is most of a small job. So the command that Snakemake runs for a
job only passes its request and its output streams to this server, which forks. The fork sends one
byte when it starts and the exit status when it ends, and dies if the command does. Without a
server, as on a cluster, the command runs the job itself and gives the same result.
"""

import gc
import multiprocessing
import os
import secrets
import signal
import socket
import struct
import subprocess
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from select import select

from weakreset import fingerprints
from weakreset.startup import tune_process
from weakreset.workflow.client import ADDRESS
from weakreset.workflow.single import jobs_of, run_job


@contextmanager
def serving() -> Iterator[None]:
    """Run a server for the commands that this process starts. It cannot outlive this process."""
    name = f"weakreset-{secrets.token_hex(16)}"
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind("\0" + name)  # Linux keeps such a name in memory, so nothing is left behind
        listener.listen()
        command = [sys.executable, "-P", "-m", "weakreset.workflow.server", str(listener.fileno())]
        server = subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()])
    os.environ[ADDRESS] = name
    with server:
        yield


def _serve(listener: socket.socket) -> None:
    """Take requests until the standard input closes, which it does when the run ends."""
    while sys.stdin not in select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as client:
            if not _is_ours(client):
                continue
            request, streams, *_ = socket.recv_fds(client, 4096, 2)
            if request:
                stage, output = os.fsdecode(request).split(" ", 1)
                if not _prepared(stage, output):
                    return
                arguments = listener, client, streams, stage, output
                multiprocessing.get_context("fork").Process(target=_work, args=arguments).start()
            for stream in streams:
                os.close(stream)


def _is_ours(client: socket.socket) -> bool:
    """Whether the client belongs to this user. Such a socket has no permissions of its own."""
    credentials = client.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, struct.calcsize("iII"))
    return bool(struct.unpack("iII", credentials)[1] == os.getuid())


def _prepared(stage: str, output: str) -> bool:
    """Import what a job needs. False if the source has changed: then no fork may use it."""
    known = len(sys.modules)
    checksum, jobs = jobs_of(stage)
    if job := jobs.get(os.path.relpath(output)):
        for module in [*sorted(job.imports), "pandas"]:  # which Arrow loads as a shard is written
            import_module(module)
    if len(sys.modules) == known:
        return True
    if jit := sys.modules.get("weakreset.simulate.compile.jit"):
        jit.prepare()
    gc.freeze()  # so that no fork's collector touches, and so copies, these objects
    return fingerprints.checksum() == checksum


def _work(
    listener: socket.socket, client: socket.socket, streams: list[int], stage: str, output: str
) -> None:
    def end_with_client() -> None:
        select([client], [], [])
        os._exit(1)

    listener.close()
    os.dup2(streams[0], 1)
    os.dup2(streams[1], 2)
    threading.Thread(target=end_with_client, daemon=True).start()
    client.send(b"+")
    try:
        status = run_job(stage, output)
    except Exception:
        traceback.print_exc()
        status = 1
    sys.stdout.flush()
    client.send(bytes([status]))


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C ends the commands, and so their forks
    tune_process()
    with socket.socket(fileno=int(sys.argv[1])) as listening:
        _serve(listening)
    sys.stdin.read()  # until the run has ended, however it does
    for fork in multiprocessing.active_children():
        fork.kill()
    os._exit(0)
