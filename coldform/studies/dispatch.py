"""Handing cases to the workers of a Dask cluster. They need no shared disk: all comes and goes as messages."""

import time
from asyncio import CancelledError
from collections import Counter
from collections.abc import Callable, Generator
from contextlib import suppress
from typing import NamedTuple

from distributed import Client, Future, KilledWorker, as_completed

from coldform.errors import ColdformError
from coldform.studies.backlog import Backlog
from coldform.studies.packing import Packed
from coldform.studies.pool import Finished, drain
from coldform.studies.slot import Lost, close_idle_slots, run_in_idle_slot
from coldform.studies.task import Task

Lane = tuple[str, int]  # a worker's address, and one of its threads
Supervise = Callable[[int, int], None]  # hears how many workers there are, and how many analyses have finished

_CENSUS_SECONDS = 1.0
_MOST_LOSSES = 2
_BROUGHT_DOWN = Lost("its Dask worker went down each time it ran, perhaps for want of memory or of walltime")


class _Flight(NamedTuple):
    """A task on its way, and how many Dask workers have gone while they held it."""

    task: Task
    lane: Lane
    losses: int


class _Dispatcher:
    """Keeps every thread of every worker busy. Few cases are in flight, so memory stays flat."""

    def __init__(self, client: Client, backlog: Backlog, setup: bytes) -> None:
        self._client, self._backlog, self._setup = client, backlog, setup
        self._running: dict[Future, _Flight] = {}
        self._stranded: list[_Flight] = []
        self._free: list[Lane] = []
        self._arrivals = as_completed(loop=client.loop, with_results=True, raise_errors=False)

    def take_census(self) -> int:
        """Find the workers that have come or gone, and return how many there are."""
        workers = self._client.nthreads()
        # Dask would keep a task for the worker that it was sent to, even when that never comes back.
        if gone := [future for future, flight in self._running.items() if flight.lane[0] not in workers]:
            self._stranded += [self._running.pop(future) for future in gone]
            self._client.cancel(gone)
        # A lone thread has its next case waiting; several threads cover each other's pauses.
        lanes = {(worker, lane): 1 + (threads == 1) for worker, threads in workers.items() for lane in range(threads)}
        self._free = list((Counter(lanes) - Counter(flight.lane for flight in self._running.values())).elements())
        return len(workers)

    def top_up(self) -> None:
        """Stranded tasks go last, so that one which brings its worker down holds up no others."""
        while self._free:
            task, losses = self._backlog.next_for(self._free[-1]), 0
            if task is None:
                again = next((flight for flight in self._stranded if flight.losses < _MOST_LOSSES), None)
                if again is None:
                    return
                self._stranded = [flight for flight in self._stranded if flight is not again]
                task, losses = again.task, again.losses + 1
            lane = self._free.pop()
            future = self._client.submit(run_in_idle_slot, self._setup, task.order(1), pure=False, workers=[lane[0]])
            self._running[future] = _Flight(task, lane, losses)
            self._arrivals.add(future)

    def collect(self) -> tuple[Finished, BaseException | None]:
        """Return what has finished, and any error that ends the run."""
        hopeless = [flight.task for flight in self._stranded if flight.losses >= _MOST_LOSSES]
        self._stranded = [flight for flight in self._stranded if flight.losses < _MOST_LOSSES]
        finished, fatal = [(task, task.settle(_BROUGHT_DOWN)) for task in hopeless], None
        for future, answer in drain(self._arrivals.queue, _CENSUS_SECONDS):
            if (flight := self._running.pop(future, None)) is None:
                continue
            self._free.append(flight.lane)
            if isinstance(answer, Packed | Lost):
                finished.append((flight.task, flight.task.settle(answer)))
            elif isinstance(error := answer[1] if isinstance(answer, tuple) else answer, KilledWorker):
                self._stranded.append(flight)
            else:
                fatal = error
        return finished, fatal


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
