"""Carrying out runs side by side: in threads, in processes or on a Dask cluster."""

import contextlib
import os
import pickle
import sys
import traceback
import uuid
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextvars import copy_context
from functools import cache, lru_cache
from itertools import islice
from threading import Event
from typing import Any, NamedTuple

import cloudpickle

from spu_lib.algorithms.run import MayNeverFinish, sure_to_be_met, warn_of
from spu_lib.experiments.cell import Cell, Row, simulate
from spu_lib.experiments.identity import Identity, behaviour, identify
from spu_lib.interrupt import stop_signal

CONNECT_SECONDS = 15
POLL_SECONDS = 3
IDLE_SECONDS = 300  # after which a worker process ends
OTHER_CODE = (
    "a worker's copy of your code gives other values than this process's: a module may have been "
    "edited or changed since it was imported"
)

Task = tuple[int, int]  # a cell's position, and a run's number


class WorkerTrace(Exception):
    """The traceback that an exception had in a worker process."""


class Failure(NamedTuple):
    """A run that raised in another process. The exception is None if it cannot travel."""

    error: Exception | None
    trace: str


def carry_out(
    cells: list[Cell],
    tasks: Iterable[Task],
    jobs: int,
    scheduler: str | None,
    identities: Sequence[Identity] | None = None,
) -> Generator[tuple[int, Row], None, None]:
    """For each task, yield the cell's position and the row, as they finish.

    When a run raises, the rows that are ready are yielded, and the other runs are stopped.
    """
    stop = Event()
    if scheduler is None and jobs == 1:
        yield from ((i, _row(cells[i], run, stop)) for i, run in tasks)
        return
    with contextlib.ExitStack() as stack:
        stack.callback(stop.set)
        check, width = None, 2 * jobs
        if scheduler is None and all(map(_compiled, cells)):
            threads = ThreadPoolExecutor(jobs)
            stack.callback(threads.shutdown, wait=False, cancel_futures=True)

            def submit(i: int, run: int) -> Future:
                return threads.submit(_row, cells[i], run, stop)

        else:
            identities, job = identities or identify(cells), uuid.uuid4().hex
            parcel = cache(lambda i: cloudpickle.dumps((job, cells[i], identities[i].behaviour)))
            if scheduler is None:
                executor = stack.enter_context(_processes(jobs, identities))
            else:
                executor, check, width = stack.enter_context(_cluster(scheduler, cells))

            def submit(i: int, run: int) -> Future:
                return executor.submit(_row_elsewhere, parcel(i), run)

        for (i, run), future in _as_finished(submit, iter(tasks), width, check):
            if future.cancelled():
                raise ConnectionError(f"the scheduler at {scheduler} dropped the runs")
            yield i, _row_from(future.result(), cells[i], run, local=scheduler is None)


def _compiled(cell: Cell) -> bool:
    return cell.problem.compiled and cell.algorithm.compiled


def _as_finished(
    submit: Callable[..., Future], tasks: Iterator[Task], width: int, check: Any
) -> Iterator[tuple[Task, Future]]:
    """Keep `width` tasks under way. Of those that finish together, failures come last."""
    pending: dict[Future, Task] = {}
    while pending := pending | {submit(*t): t for t in islice(tasks, width - len(pending))}:
        done, _ = wait(pending, POLL_SECONDS, FIRST_COMPLETED)
        if check and not done:
            check()
        for future in sorted(done, key=_failed):
            yield pending.pop(future), future


def _failed(future: Future) -> bool:
    return future.cancelled() or bool(future.exception()) or isinstance(future.result(), Failure)


def _row(cell: Cell, run: int, stop: Event) -> Row:
    context = copy_context()
    context.run(stop_signal.set, stop)
    return context.run(cell.row, run)


@lru_cache(maxsize=4)
def _unpack(parcel: bytes) -> Cell | None:
    """The cell, unless its code behaves otherwise here than where it was sent from."""
    _job, cell, expected = pickle.loads(parcel)
    return None if expected and behaviour(cell) != expected else cell


def _row_elsewhere(parcel: bytes, run: int) -> Row | Failure | None:
    """The cell travels as bytes, so that whatever goes wrong with it comes back as a `Failure`."""
    try:
        cell = _unpack(parcel)
        return _row(cell, run, Event()) if cell else None
    except Exception as error:
        trace = "".join(traceback.format_exception(error))
        with contextlib.suppress(Exception):
            if str(pickle.loads(cloudpickle.dumps(error))) == str(error):
                return Failure(error, trace)
        return Failure(None, trace)


def _row_from(outcome: Row | Failure | None, cell: Cell, run: int, local: bool) -> Row:
    if outcome is None and not local:
        raise ValueError(f"{OTHER_CODE}; give the cluster the same code, and restart its workers")
    if outcome is None:
        warnings.warn(f"{OTHER_CODE}, so the runs are made here", RuntimeWarning, stacklevel=1)
        return _row(cell, run, Event())
    if not isinstance(outcome, Failure):
        return outcome
    if outcome.error is None:
        _row(cell, run, Event())  # the same seed raises the same exception here
        raise RuntimeError(f"run {run} failed in its worker alone:\n{outcome.trace}")
    raise outcome.error from WorkerTrace("\n" + outcome.trace)


_idle: dict[str, Any] = {}


@contextlib.contextmanager
def _processes(jobs: int, identities: Sequence[Identity]) -> Iterator[Any]:
    """Worker processes. The next job has them again, if they would still run the same code."""
    from joblib.externals.loky import ProcessPoolExecutor

    key = repr([jobs, sorted({i.text for i in identities}), os.getcwd(), sys.path, os.environ])
    pool = _idle.pop(key, None)
    while _idle:
        _idle.popitem()[1].shutdown(wait=False)
    limits = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
    limits = {name: os.environ.get(name, value) for name, value in limits.items()}
    pool = pool or ProcessPoolExecutor(jobs, timeout=IDLE_SECONDS, env=limits)
    try:
        yield pool
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    _idle[key] = pool


@contextlib.contextmanager
def _cluster(scheduler: str, cells: list[Cell]) -> Iterator[tuple[Any, Callable[[], None], int]]:
    """Dask's executor, a check for when nothing comes back, and how many tasks keep it busy."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("scheduler needs Dask: install spu-lib with the extra 'dask'") from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"scheduler must be a running Dask scheduler's address: {error}") from None
    endless = [c for c in cells if c.measure is simulate and not c.options.get("max_evaluations")]
    if not all(sure_to_be_met(cell.algorithm, cell.problem) for cell in endless):
        warn_of("a cluster cannot report that a run does not meet its reference_front")

    def check() -> None:
        if client.status != "running":
            raise ConnectionError(f"the scheduler at {scheduler} no longer answers")
        if not client.nthreads():
            message = f"the scheduler at {scheduler} has no workers; the runs wait for one"
            warnings.warn(message, MayNeverFinish, stacklevel=1)

    with client:
        width = max(256, 2 * sum(client.nthreads().values()))
        yield client.get_executor(pure=False), check, width
