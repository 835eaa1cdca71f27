"""Measures a search on one and two Dask workers, and simulates it on many.

    python bench/cluster.py measure
    python bench/cluster.py simulate --size 240

It needs a release build of the package with the `dask` extra. The simulation times every task that
a large cluster would be given, here and one after another, and then replays those times.
"""

import argparse
import heapq
import itertools
import math
import time

import distributed

import dioph
from dioph import _cluster, _native

MODEL = "let N = 100; var x, y, z, w in 1..N; (x^2*y + y^2*z + z^2*w + w^2*x) mod 100003 = 7"
STRETCHES = (1, 100, 10_000)
"""Factors on every task time, which stand for longer searches of the same shape."""


def local_client(workers: int) -> distributed.Client:
    return distributed.Client(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )


def measure(model: dioph.Model) -> None:
    print("| workers | seconds | speed-up | solutions |\n|---|---|---|---|")
    times = []
    for workers in 1, 2:
        with local_client(workers) as client:
            started = time.perf_counter()
            count = model.count(client=client).count
            times.append(time.perf_counter() - started)
        print(f"| {workers} | {times[-1]:.1f} | {times[0] / times[-1]:.2f} | {count} |", flush=True)


def cost_of_dispatch() -> float:
    """The processor time that the driver and the scheduler together spend on one task."""
    trivial = dioph.Model.parse("var x in 1..1e9")
    rounds, workers = 10, 2
    with local_client(workers) as client:
        trivial.count(client=client)
        started = time.process_time()
        for _ in range(rounds):
            trivial.count(client=client)
        return (time.process_time() - started) / (rounds * workers * _cluster.BOXES_PER_SLOT)


def time_tasks(model: dioph.Model, workers: int) -> tuple[float, list[float]]:
    """The processor time of the cut for this many workers, and of each task."""
    job, options = _native.Job(model._native, "count", None), _native.Options(threads=1)
    state = job.start(options)
    assert state is not None
    stamps = [time.process_time()]
    boxes = job.cut(state[1], workers * _cluster.BOXES_PER_SLOT, options)
    stamps.append(time.process_time())
    for box in boxes:
        job.search(options, (state[0], [box])).advance(math.inf, 0)
        stamps.append(time.process_time())
    cut, *tasks = (after - before for before, after in itertools.pairwise(stamps))
    return cut, tasks


def replay(tasks: list[float], workers: int, dispatch: float) -> float:
    """When the last task ends, if they are dispatched one by one to the first free worker."""
    free_at = [0.0] * workers
    for number, seconds in enumerate(tasks, start=1):
        heapq.heapreplace(free_at, max(free_at[0], number * dispatch) + seconds)
    return max(free_at)


def simulate(model: dioph.Model) -> None:
    dispatch = cost_of_dispatch()
    started = time.process_time()
    model.count(threads=1)
    alone = time.process_time() - started
    print(f"one thread: {alone:.1f} s; dispatch: {dispatch * 1000:.1f} ms a task\n")
    print("| workers | tasks | task times | seconds | speed-up |\n|---|---|---|---|---|")
    for workers in 100, 1000:
        cut, tasks = time_tasks(model, workers)
        for stretch in STRETCHES:
            total = cut + replay([stretch * seconds for seconds in tasks], workers, dispatch)
            # Small boxes can be quicker in sum than the whole; that is no merit of the cluster.
            speed_up = stretch * min(alone, sum(tasks)) / total
            print(f"| {workers} | {len(tasks)} | x{stretch:,} | {total:,.1f} | {speed_up:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("action", choices=["measure", "simulate"])
    parser.add_argument("--size", type=int, default=340, help="each variable's greatest value")
    arguments = parser.parse_args()
    action = measure if arguments.action == "measure" else simulate
    action(dioph.Model.parse(MODEL, N=arguments.size))


if __name__ == "__main__":
    main()
