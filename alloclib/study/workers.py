"""Where a study's chunks run: here, in local processes, or on the caller's executor."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from alloclib.support.deadline import WAKE

T = TypeVar("T")

_IN_FLIGHT = 512  # chunks submitted at once: enough for a large cluster
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}


def run_chunks(
    task: Callable[[range], T], chunks: list[range], workers: int | None, executor: Any
) -> Generator[tuple[range, T], None, None]:
    """Yield each chunk with its result, as they finish."""
    if executor is not None:
        # A Dask client offers the standard interface through get_executor.
        dask = hasattr(executor, "get_executor")
        yield from _submit(executor.get_executor(pure=False) if dask else executor, task, chunks)
        return
    import loky

    workers = min(workers or loky.cpu_count(), len(chunks))
    if workers <= 1 or multiprocessing.current_process().daemon:  # a daemon may start no process
        yield from ((chunk, task(chunk)) for chunk in chunks)
        return
    # loky spawns fresh processes and can send them a function defined in a notebook.
    pool = loky.ProcessPoolExecutor(
        workers, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD
    )
    finished = False
    try:
        yield from _submit(pool, task, chunks, cancel=False)
        finished = True
    finally:
        pool.shutdown(kill_workers=not finished)


@contextmanager
def dask_client(address: str) -> Iterator[Any]:
    """Connect to a running Dask scheduler."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("a scheduler needs Dask; install alloclib with its dask extra") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client


def _submit(
    executor: Executor, task: Callable[[range], T], chunks: list[range], cancel: bool = True
) -> Iterator[tuple[range, T]]:
    waiting = iter(chunks)
    running: dict[Future[T], range] = {}
    try:
        while True:
            for chunk in islice(waiting, _IN_FLIGHT - len(running)):
                running[executor.submit(task, chunk)] = chunk
            if not running:
                return
            done = wait(running, WAKE, FIRST_COMPLETED).done
            for future in sorted(done, key=lambda f: f.exception() is not None):  # failures last
                yield running.pop(future), future.result()
    finally:
        if cancel:
            for future in running:
                future.cancel()


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and exit if the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":  # elsewhere a process's parent id never changes
        threading.Thread(target=watch, daemon=True).start()
