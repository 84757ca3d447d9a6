"""Runs jobs in other processes, and stops them when the user asks."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from multiprocessing import connection
from multiprocessing.process import BaseProcess
from typing import Any

from ..reporting.log import callers_level
from ..streams.signals import serve_as_worker

Function = Callable[..., Any]
# The arguments of one call.
Job = tuple[Any, ...]
# Called with the number of a job, and a function that gives its result.
OnDone = Callable[[int, Callable[[], Any]], None]
# Windows cannot wait for more.
_MOST_WORKERS_ON_WINDOWS = 61
_SECONDS_TO_CLEAN_UP = 2
_SECONDS_BETWEEN_LOOKS = 1
_LOOKS_BEFORE_KILLING = 5
_NO_GUARD = (
    "no worker could start, so all is done one at a time. Python runs your script "
    'again in each worker; put the call that has jobs= under `if __name__ == "__main__":`'
)
# Set only in processes that we started.
_work_of_this_worker: ContextVar[Function] = ContextVar("work")


def can_start_workers() -> bool:
    """Warn if none can start."""
    if _can_start():
        return True
    warnings.warn(_NO_GUARD, RuntimeWarning, stacklevel=callers_level())
    return False


def _can_start() -> bool:
    """A spawned worker runs the main script first, which fails if that starts workers again."""
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        raise SystemExit(1)  # This is such a worker, and its parent will explain.
    if multiprocessing.current_process().daemon:
        return False
    if multiprocessing.get_start_method() == "fork":
        return True
    trial = multiprocessing.Process()
    try:
        trial.start()
    except (OSError, EOFError):
        return False
    trial.join()
    return trial.exitcode == 0


def run_in_processes(function: Function, jobs: Sequence[Job], count: int, on_done: OnDone) -> None:
    """After one Ctrl-C, the jobs that are running finish. A second one ends them too.

    Each worker is sent ``function`` once, so that may carry much that all jobs need.
    """
    count = _possible(count)
    with _own_pool(count, function) as pool:
        running: dict[Future[Any], int] = {}
        try:
            # A job that has been handed to the pool cannot be called back, so none waits there.
            for number, job in enumerate(jobs):
                _wait_until_fewer_than(count, running, on_done)
                running[_submitted(pool, job)] = number
            _wait_until_fewer_than(1, running, on_done)
        except KeyboardInterrupt:
            _wait_until_fewer_than(1, running, on_done)
            raise


def results_in_order(
    function: Function, jobs: Iterable[Job], count: int
) -> Generator[Any, None, None]:
    """Yield the result of each job. Only one more job is taken than there are workers.

    These jobs leave nothing of their own behind, so they are stopped without notice.
    """
    with _own_pool(_possible(count), function, notices=0) as pool:
        waiting: deque[Future[Any]] = deque()
        try:
            for job in jobs:
                waiting.append(_submitted(pool, job))
                if len(waiting) > count:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        except BrokenExecutor:
            cause = "a worker process has ended, perhaps for lack of memory; try fewer jobs"
            raise ChildProcessError(cause) from None


def _possible(count: int) -> int:
    return min(count, _MOST_WORKERS_ON_WINDOWS) if sys.platform == "win32" else count


def _submitted(pool: Executor, job: Job) -> Future[Any]:
    try:
        return pool.submit(_run_or_end, *job)
    except RuntimeError as error:  # A worker has died, and the pool takes no more.
        failed: Future[Any] = Future()
        failed.set_exception(error)
        return failed


def _wait_until_fewer_than(most: int, running: dict[Future[Any], int], on_done: OnDone) -> None:
    while len(running) >= most:
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            on_done(running.pop(future), future.result)


def _run_or_end(*arguments: Any) -> Any:
    try:
        return _work_of_this_worker.get()(*arguments)
    except SystemExit:
        # Its temporary files are gone by now. The pool would give it another job.
        os._exit(1)


def _start_worker(function: Function) -> None:
    serve_as_worker()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _work_of_this_worker.set(function)


def _end_with_parent() -> None:
    """A parent that is killed outright can tell nobody."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(_SECONDS_TO_CLEAN_UP)
        os._exit(1)


@contextmanager
def _own_pool(
    count: int, function: Function, notices: int = _LOOKS_BEFORE_KILLING
) -> Iterator[Executor]:
    workers: list[BaseProcess] = []
    context = _listing_context(workers)
    pool = ProcessPoolExecutor(
        count, mp_context=context, initializer=_start_worker, initargs=(function,)
    )
    try:
        yield pool
    except BaseException:
        _end_workers(workers, notices)
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _listing_context(workers: list[BaseProcess]) -> Any:
    """List each process as it is made. One left alive could wait for ever for another's lock."""
    usual = multiprocessing.get_context()

    def new_process(*arguments: Any, **keywords: Any) -> BaseProcess:
        workers.append(usual.Process(*arguments, **keywords))
        return workers[-1]

    context: Any = copy(usual)
    context.Process = new_process
    return context


def _end_workers(workers: list[BaseProcess], notices: int) -> None:
    """Tell them several times, and at last kill them.

    A signal just before a read that blocks does not end it, and the pool may catch the exit.
    """
    for look in range(notices + 1):
        workers = [worker for worker in workers if worker.is_alive()]
        if not workers:
            return
        for worker in workers:
            if look < notices:
                worker.terminate()
            else:
                worker.kill()
        deadline = time.monotonic() + _SECONDS_BETWEEN_LOOKS
        for worker in workers:
            connection.wait([worker.sentinel], max(deadline - time.monotonic(), 0))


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
