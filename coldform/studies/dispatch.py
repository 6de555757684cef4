"""Handing cases to the workers of a Dask cluster. They need no shared disk: all comes and goes as messages."""

import queue
import time
from collections import Counter
from collections.abc import Callable, Generator
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from distributed import Client, Future, KilledWorker

from coldform.errors import ColdformError
from coldform.studies.backlog import Backlog
from coldform.studies.pool import Finished, drain
from coldform.studies.slot import Lost, close_idle_slots, run_in_idle_slot
from coldform.studies.task import Task

Lane = tuple[str, int]  # a worker's address, and one of its threads
Supervise = Callable[[int, int], None]  # hears how many workers there are, and how many analyses have finished

_CENSUS_SECONDS = 1.0


class _Dispatcher:
    """Keeps every thread of every worker busy. Few cases are in flight, so memory stays flat."""

    def __init__(self, client: Client, backlog: Backlog, setup: bytes) -> None:
        self._client, self._backlog, self._setup = client, backlog, setup
        self._running: dict[Future, tuple[Task, Lane]] = {}
        self._free: list[Lane] = []
        self._lanes: Counter[Lane] = Counter()
        self._done: queue.Queue[Future] = queue.Queue()

    def take_census(self) -> int:
        """Find the workers that have come or gone, and return how many there are."""
        workers = self._client.nthreads()
        # A lone thread has its next case waiting; several threads cover each other's pauses.
        self._lanes = Counter(
            {(worker, lane): 1 + (threads == 1) for worker, threads in workers.items() for lane in range(threads)}
        )
        self._free = list((self._lanes - Counter(lane for _, lane in self._running.values())).elements())
        return len(workers)

    def top_up(self) -> None:
        while self._free and (task := self._backlog.next_for(self._free[-1])):
            lane = self._free.pop()
            wish = {"workers": [lane[0]], "allow_other_workers": True}
            future = self._client.submit(run_in_idle_slot, self._setup, task.order(1), pure=False, **wish)
            self._running[future] = task, lane
            future.add_done_callback(self._done.put)

    def collect(self) -> tuple[Finished, Exception | None]:
        """Return what has finished, and any error that ends the run."""
        futures = drain(self._done, _CENSUS_SECONDS)
        good = [future for future in futures if future.status == "finished"]
        answers = dict(zip(good, self._client.gather(good, errors="raise"), strict=True))
        finished, fatal = [], None
        for future in futures:
            task, lane = self._running.pop(future)
            self._free += [lane] if lane in self._lanes else []
            try:
                finished.append((task, task.settle(answers[future] if future in answers else _answer(future))))
            except Exception as error:
                fatal = error
        return finished, fatal


def _answer(future: Future) -> Any:
    try:
        return future.result()
    except KilledWorker:
        return Lost("its Dask worker died each time it ran, perhaps for want of memory")


def analyse_on(
    client: Client, backlog: Backlog, count: int, setup: bytes, supervise: Supervise
) -> Generator[Finished, None, None]:
    """Yield whatever has finished, as soon as anything has, until all ``count`` analyses have."""
    dispatcher, done, next_census = _Dispatcher(client, backlog, setup), 0, 0.0
    try:
        while done < count:
            if time.monotonic() > next_census:
                supervise(dispatcher.take_census(), done)
                next_census = time.monotonic() + _CENSUS_SECONDS
            dispatcher.top_up()
            finished, fatal = dispatcher.collect()
            done += len(finished)
            if finished:
                if not fatal:
                    dispatcher.top_up()
                yield finished
            if fatal:
                raise fatal
    except ColdformError:
        raise
    except (Exception, CancelledError) as error:
        raise ColdformError(
            f"the cluster failed ({type(error).__name__}: {error}). What has finished is stored, and running again "
            "does the rest; the scheduler and every worker need this version of coldform"
        ) from error
    with suppress(Exception):  # the study is done, whatever has become of the cluster
        client.run(close_idle_slots, on_error="ignore")
