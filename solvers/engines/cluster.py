"""Sends whole runs to a Dask cluster. Nothing else in the product opens a network connection."""

from __future__ import annotations

import importlib.metadata
import logging
import operator
import pickle
import pkgutil
import re
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from typing import Any, TypeVar

from solvers.core.problems import Refusal
from solvers.core.product import NAME, VERSION

log = logging.getLogger(__name__)

Key = TypeVar("Key")

CONNECT_SECONDS = 10.0
IDLE_SECONDS = 30.0
"""With no worker for this long, the cluster counts as lost."""
WAIT_SECONDS = 0.1
_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):(?P<port>\d{1,5})/?")


def on_cluster(
    address: str,
    function: Callable[[Any, Any], Any],
    jobs: Mapping[Key, tuple[Any, Any]],
    stop: threading.Event,
) -> Iterator[tuple[Key, Any]]:
    """Yield each job's key and `function(problem, options)`, as the Dask cluster finishes them.

    Dask gives the jobs of a lost worker to the others. A lost cluster leaves some out.
    """
    with _connect(address) as client:
        from distributed import KilledWorker

        _check_versions(client, address)
        # Of an installation, the scheduler and its workers can import only the launcher.
        runner = client.submit(pkgutil.resolve_name, "stockfront:run_pickled", pure=False)
        # As a task and not as scattered data, a problem outlives the worker that held it.
        problems = {id(problem): problem for problem, _ in jobs.values()}
        sent = {
            key: client.submit(bytes, pickle.dumps(problem), pure=False)
            for key, problem in problems.items()
        }
        waiting = {}
        for place, (key, (problem, options)) in enumerate(jobs.items()):
            job = (sent[id(problem)], pickle.dumps((function, options)))
            waiting[key] = client.submit(operator.call, runner, *job, pure=False, priority=-place)
        had_workers_at = time.monotonic()
        try:
            while waiting and not stop.wait(WAIT_SECONDS):
                for key in [key for key, future in waiting.items() if future.done()]:
                    # A result that is lost with its worker is made again, and fetched then.
                    try:
                        result = pickle.loads(waiting[key].result(timeout=CONNECT_SECONDS))
                    except TimeoutError:
                        continue
                    if isinstance(result, Exception):
                        raise result
                    yield key, result
                    del waiting[key]
                if client.status != "running":
                    raise ConnectionError("its scheduler does not answer")
                if client.nthreads():
                    had_workers_at = time.monotonic()
                elif time.monotonic() - had_workers_at > IDLE_SECONDS:
                    raise ConnectionError("it has no worker left")
        except (CancelledError, KilledWorker, OSError) as error:
            log.warning("The cluster at %s was lost: %s", address, error)


def _connect(address: str) -> Any:
    """A Dask client for the scheduler. Refuses a bad or silent address, or a missing Dask."""
    parts = _ADDRESS.fullmatch(address)
    if not parts or not 0 < int(parts["port"]) < 2**16:
        raise Refusal(f'Scheduler: "{address}" is not an address. Enter it as tcp://HOST:PORT.')
    try:
        from distributed import Client
    except ImportError as error:
        raise Refusal(
            f"Scheduler: this needs Dask, which is not installed. Install {NAME} with its extra, "
            f'as "{NAME.lower()}[cluster]", or leave the scheduler out.'
        ) from error
    try:
        return Client(address.rstrip("/"), timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, RuntimeError) as error:
        raise Refusal(
            f"Scheduler: no Dask scheduler answers at {address}. Start it, or check the address."
        ) from error


def _check_versions(client: Any, address: str) -> None:
    """Refuse a cluster with no worker, or with another version: that would give other fronts."""
    found = client.run(importlib.metadata.version, NAME.lower(), on_error="return")
    if not found:
        raise Refusal(f"Scheduler: the cluster at {address} has no worker. Start one or more.")
    try:
        found[address] = client.run_on_scheduler(importlib.metadata.version, NAME.lower())
    except ImportError:
        found[address] = None
    if others := [machine for machine, version in found.items() if version != VERSION]:
        raise Refusal(
            f"Scheduler: {NAME} {VERSION} is missing at {', '.join(others)}. Install that "
            "version wherever the scheduler and its workers run."
        )
