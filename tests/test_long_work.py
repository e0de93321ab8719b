"""Executors, progress bars and interruption."""

import gc
import os
import signal
import sys
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from itertools import count
from multiprocessing import get_context

import pytest
from distributed import Client, LocalCluster
from hypothesis import given
from oracles import bands, charpoly
from sage.all import GF, QQ

from sage_toeplitz import LaurentBand
from sage_toeplitz.kernels import progress

wide = LaurentBand([3, -1, 4, 1, -5, 9, 2, -6, 5, 3, 8], lower=4)


@given(bands("QQ", 3))
def test_multimodular_against_the_compound_matrix(a):
    with ThreadPoolExecutor(1) as pool:
        assert a.recurrence_polynomial(executor=pool).list() == charpoly(a.transfer_matrix())


@pytest.mark.parametrize(
    "entries", [[1, 8, 28, 56, 70, 56, 28, 8, 1], [1, 0, 0, 10**40, 0, 0, -1], [2**62 - 57, 1, 2, 3, 5]]
)
def test_heights_near_the_bound_and_bad_primes(entries):
    a = LaurentBand(entries)
    with ThreadPoolExecutor(1) as pool:
        assert a.recurrence_polynomial(executor=pool) == a.recurrence_polynomial("compound")


def test_process_pool():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for a in (wide, wide / QQ(7), wide.change_ring(GF(5))):
            assert a.recurrence_polynomial(executor=pool) == a.recurrence_polynomial()


class FaultyPool(ProcessPoolExecutor):
    """A pool that replaces its third task."""

    def __init__(self, fault):
        super().__init__(1, get_context("fork"))
        self.fault, self.numbers = fault, count()

    def submit(self, task, prime):
        return super().submit(self.fault, task, prime) if next(self.numbers) == 2 else super().submit(task, prime)


def die(task, prime):
    os._exit(1)


def miscount(task, prime):
    return task(prime) ^ 1


@pytest.mark.parametrize(("fault", "error"), [(die, BrokenExecutor), (miscount, ArithmeticError)])
def test_a_faulty_worker_gives_an_error(fault, error):
    with FaultyPool(fault) as pool, pytest.raises(error):
        wide.recurrence_polynomial(executor=pool)


def test_dask_retries_when_a_worker_dies(tmp_path):
    marker = tmp_path / "died"

    def die_once(task, prime):
        if not marker.exists():
            marker.touch()
            os._exit(1)
        return task(prime)

    gc.collect()  # PARI's objects must not be freed in Dask's threads
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        executor = client.get_executor()
        assert wide.recurrence_polynomial(executor=executor) == wide.recurrence_polynomial()
        submit = executor.submit
        executor.submit = lambda task, prime: submit(die_once, task, prime)
        assert wide.recurrence_polynomial(executor=executor) == wide.recurrence_polynomial()
        assert marker.exists()
        with pytest.raises(TypeError, match="get_executor"):
            wide.recurrence_polynomial(executor=client)


@pytest.mark.parametrize(
    ("interactive", "option", "shown"),
    [(False, None, False), (False, True, True), (True, None, True), (True, False, False)],
)
def test_progress_bar(interactive, option, shown, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    if interactive:
        monkeypatch.setattr(sys, "ps1", ">>> ", raising=False)
    wide.recurrence_polynomial(progress=option)
    out, err = capsys.readouterr()
    assert not out
    assert ("%" in err and err.endswith(" \r")) if shown else not err


def test_interruption_leaves_objects_usable(monkeypatch):
    a = LaurentBand(range(1, 14), base_ring=GF(2**31 - 1))
    D, F = a.determinant_sequence(), a.profile()
    with monkeypatch.context() as patch:  # Ctrl-C in the middle of the work, at the bar's first step
        patch.setattr(sys, "ps1", ">>> ", raising=False)
        patch.setattr(progress._Bar, "update", lambda *_: signal.raise_signal(signal.SIGINT))
        for work in (D.annihilator, D.minimal_polynomial, lambda: F[6]):
            with pytest.raises(KeyboardInterrupt):
                work()
    assert D.annihilator() == F[6] == a.recurrence_polynomial()
    assert D.minimal_polynomial().divides(F[6])
