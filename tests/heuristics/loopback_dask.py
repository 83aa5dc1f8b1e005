"""Runs `dask scheduler` or `dask worker` with no dashboard, and stops at any socket that is not on loopback."""

import sys


def loopback_only(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto") and arguments[1][0] != "127.0.0.1":
        raise RuntimeError(f"{event} to {arguments[1]} is not on loopback")


if __name__ == "__main__":
    sys.addaudithook(loopback_only)

    import dask
    from distributed.cli import dask_scheduler, dask_worker
    from distributed.comm import inproc

    inproc.global_manager._ip = "127.0.0.1"  # else dask may look for the route to a public address
    # Dask always opens an HTTP port. It is on loopback, with nothing behind it.
    dask.config.set({"distributed.scheduler.http.routes": [], "distributed.worker.http.routes": []})
    dask.config.set({"distributed.comm.timeouts.connect": "3s"})  # how long a killed worker is waited for
    role, *arguments = sys.argv[1:]
    arguments += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    {"scheduler": dask_scheduler, "worker": dask_worker}[role].main(arguments)
