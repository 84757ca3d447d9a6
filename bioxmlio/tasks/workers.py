"""Runs jobs in other processes, and stops them when the user asks."""

from __future__ import annotations

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from typing import Any

from ..streams.signals import serve_as_worker

Function = Callable[..., Any]
# The arguments of one call.
Job = tuple[Any, ...]
# Called with the number of a job, and a function that gives its result.
OnDone = Callable[[int, Callable[[], Any]], None]


def run_in_processes(function: Function, jobs: Sequence[Job], count: int, on_done: OnDone) -> None:
    """After one Ctrl-C, the jobs that are running finish. A second one ends them too."""
    with _own_pool(count) as pool:
        running: dict[Future[Any], int] = {}
        try:
            # A job that has been handed to the pool cannot be called back, so none waits there.
            for number, job in enumerate(jobs):
                _wait_until_fewer_than(count, running, on_done)
                running[_submitted(pool, function, job)] = number
            _wait_until_fewer_than(1, running, on_done)
        except KeyboardInterrupt:
            _wait_until_fewer_than(1, running, on_done)
            raise


def _submitted(pool: Executor, function: Function, job: Job) -> Future[Any]:
    try:
        return pool.submit(_run_or_end, function, *job)
    except RuntimeError as error:  # A worker has died, and the pool takes no more.
        failed: Future[Any] = Future()
        failed.set_exception(error)
        return failed


def _wait_until_fewer_than(most: int, running: dict[Future[Any], int], on_done: OnDone) -> None:
    while len(running) >= most:
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            on_done(running.pop(future), future.result)


def _run_or_end(function: Function, *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except SystemExit:
        # Its temporary files are gone by now. The pool would give it another job.
        os._exit(1)


def _start_worker(process_ids: Any) -> None:
    serve_as_worker()
    process_ids.put(os.getpid())


@contextmanager
def _own_pool(count: int) -> Iterator[Executor]:
    process_ids: Any = multiprocessing.SimpleQueue()
    pool = ProcessPoolExecutor(count, initializer=_start_worker, initargs=(process_ids,))
    try:
        yield pool
    except BaseException:
        while not process_ids.empty():
            with suppress(OSError):
                os.kill(process_ids.get(), signal.SIGTERM)
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        process_ids.close()


def run_on(executor: Executor, function: Function, jobs: Sequence[Job], on_done: OnDone) -> None:
    """Use the caller's executor. If we are interrupted, the jobs that still wait are cancelled."""
    running = {executor.submit(function, *job): number for number, job in enumerate(jobs)}
    try:
        if all(isinstance(future, Future) for future in running):
            _wait_until_fewer_than(1, running, on_done)
        # Some clusters' futures are not the standard library's, and can only be waited on in turn.
        for future in list(running):
            on_done(running.pop(future), future.result)
    finally:
        for future in running:
            future.cancel()
