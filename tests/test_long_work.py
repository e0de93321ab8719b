"""Executors, progress bars and interruption."""

import gc
import os
import re
import signal
import subprocess
import sys
import textwrap
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import suppress
from itertools import count
from multiprocessing import get_context
from pathlib import Path
from types import SimpleNamespace

import pytest
from cysignals.pysignals import changesignal, getossignal
from cysignals.signals import init_cysignals
from distributed import Client, LocalCluster
from hypothesis import given
from oracles import annihilates, bands, charpoly
from sage.all import GF, QQ, RR, ZZ, cos, graphs, pi

from sage_toeplitz import BlockBand, GraphStrip, LaurentBand
from sage_toeplitz.kernels.eigenvalues import starting_points as guesses
from sage_toeplitz.kernels.modes import conjugates
from sage_toeplitz.kernels.resources import progress
from sage_toeplitz.kernels.resources.progress import in_short_steps
from sage_toeplitz.kernels.roots import root_balls

ROOT = Path(__file__).parents[1]
wide = LaurentBand([3, -1, 4, 1, -5, 9, 2, -6, 5, 3, 8], lower=4)


def python(*arguments, folder, text=""):
    """Run a fresh Python that finds this package and none of the user's IPython settings."""
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    env = {**os.environ, "PYTHONPATH": path, "IPYTHONDIR": str(folder)}
    result = subprocess.run(
        [sys.executable, *arguments], input=text, cwd=folder, env=env, capture_output=True, text=True, timeout=600
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(1, get_context("fork")) as executor:
        yield executor


@given(a=bands("QQ", 3))
def test_multimodular_against_the_compound_matrix(a, pool):
    assert a.recurrence_polynomial(executor=pool).list() == charpoly(a.transfer_matrix())


@pytest.mark.parametrize(
    "entries", [[1, 8, 28, 56, 70, 56, 28, 8, 1], [1, 0, 0, 10**40, 0, 0, -1], [2**62 - 57, 1, 2, 3, 5]]
)
def test_heights_near_the_bound_and_bad_primes(entries, pool):
    a = LaurentBand(entries)
    assert a.recurrence_polynomial(executor=pool) == a.recurrence_polynomial("compound")


def test_process_pool():
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for a in (wide, wide / QQ(7), wide.change_ring(GF(5))):
            assert a.recurrence_polynomial(executor=pool) == a.recurrence_polynomial()


def long_jobs():
    a, b, c = ZZ["a,b,c"].gens()
    return [
        LaurentBand([1] * 9).permanent_sequence(),
        LaurentBand([2, -1, 3, 1, 5, 1, 3, -1, 2]).determinant_sequence(),
        LaurentBand([1, a, 2, -1, b, 3, c, 1, 1]).determinant_sequence(),
        GraphStrip(graphs.PathGraph(6)).spanning_trees(),
        LaurentBand(range(1, 14)).determinant_sequence(),
        LaurentBand([2, 1, 3, 4, 5]).determinant_sequence()[::3] ** 2,
    ]


class CountingPool(ProcessPoolExecutor):
    tasks = 0

    def submit(self, task, argument):
        self.tasks += 1
        return super().submit(task, argument)


def test_families_with_corners_take_an_executor():
    with CountingPool(1, get_context("fork")) as pool:
        assert wide.circulant().recurrence_polynomial(executor=pool) == (1 * wide).circulant().recurrence_polynomial()
        assert pool.tasks


def test_each_kind_of_job_uses_the_pool():
    with CountingPool(2, get_context("fork")) as pool:
        for x, fresh in zip(long_jobs(), long_jobs()):
            before = pool.tasks
            assert x.signature(executor=pool) == fresh.signature()
            assert pool.tasks > before


@pytest.mark.parametrize("scale", [1, QQ(-2) / 3])
def test_norms_by_primes_against_dense_determinants(scale, monkeypatch):
    monkeypatch.setattr(conjugates, "_MANY", 8)
    # The characteristic polynomial has two irreducible factors of degree 3.
    B = graphs.PathGraph(6).adjacency_matrix()
    family = BlockBand([-1 + 0 * B, scale * B + 3, B + 2])
    with CountingPool(2, get_context("fork")) as pool:
        f = family.determinant_sequence().minimal_polynomial(executor=pool)
        assert pool.tasks
    assert f == family.determinant_sequence().minimal_polynomial() and f.degree() == 64
    field = GF(10007)
    terms = [family.change_ring(field).section(n).det() for n in range(67)]
    assert annihilates(f.change_ring(field), terms)


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_the_manuals_pool_example_as_a_script(method, tmp_path):
    page = (ROOT / "doc" / "long_work.rst").read_text(encoding="utf-8")
    example = re.search(r"code-block:: python\n\n((?:    .*\n|\n)+)", page)[1]
    (tmp_path / "example.py").write_text(textwrap.dedent(example))
    start = f"import multiprocessing, runpy; multiprocessing.set_start_method({method!r}); "
    output = python("-c", start + "runpy.run_path('example.py', run_name='__main__')", folder=tmp_path)
    assert output == "True\n"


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


@pytest.mark.parametrize("fault", [die, miscount])
def test_a_faulty_worker_spoils_no_recurrence_of_permanents(fault):
    x, fresh = (LaurentBand([10**6 + j for j in range(7)]).permanent_sequence() for _ in range(2))
    with FaultyPool(fault) as pool, suppress(BrokenExecutor, ArithmeticError):
        x.signature(executor=pool)
    assert next(pool.numbers) > 2
    assert x.signature() == fresh.signature()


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
        for x, fresh in zip(long_jobs()[:4], long_jobs()):
            assert x.signature(executor=executor) == fresh.signature()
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
    assert ("%" in err and not screen(err)) if shown else not err


def screen(text):
    """What a terminal's line shows after ``text``."""
    assert "\n" not in text
    line = ""
    for part in text.split("\r"):
        line = part + line[len(part) :]
    return line.strip()


def test_nested_loops_share_a_line_that_an_error_erases(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_REDRAW_SECONDS", 0)
    err = ""
    with pytest.raises(ZeroDivisionError), progress.reporting(True):
        for _ in progress.track([0], "single", 1):
            for i in progress.track(range(4), "outer", 4):
                for j in progress.track(range(3), "inner", 3):
                    err += capsys.readouterr().err
                    assert re.fullmatch(rf"outer: +{25 * i}%.* {i}/4, inner {j}/3", screen(err))
        for _ in progress.track(range(2), "next", 2):
            err += capsys.readouterr().err
            assert re.fullmatch(r"next: +0%.* 0/2", screen(err))
            raise ZeroDivisionError
    assert not screen(err + capsys.readouterr().err)


def test_the_bar_waits_two_seconds(monkeypatch, capsys):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(progress, "time", clock)
    monkeypatch.setattr(sys, "ps1", ">>> ", raising=False)
    with progress.reporting():
        for now in (1.9, 2.1):
            clock.monotonic = lambda now=now: now
            list(progress.track("ab", "reading", 2))
            assert bool(capsys.readouterr().err) == (now > 2)


def test_forked_workers_draw_nothing(monkeypatch, tmp_path):
    monkeypatch.setattr(progress, "_REDRAW_SECONDS", 0)
    with open(tmp_path / "err", "w") as err, ProcessPoolExecutor(1, get_context("fork")) as pool:
        monkeypatch.setattr(sys, "stderr", err)
        wide.recurrence_polynomial(executor=pool, progress=True)
    drawn = (tmp_path / "err").read_text()
    assert "primes" in drawn
    assert "power sums" not in drawn  # a worker's loop


# The module alone, which spares each process the import of Sage.
LOAD = f"import runpy; bar = runpy.run_path({progress.__file__!r}); "
ASK = LOAD + "print('prompt:', bar['_is_interactive']())\n"
SAGE = "from sage.repl.interpreter import SageTerminalApp; SageTerminalApp.launch_instance()"
JUPYTER = f"""
from ipykernel.inprocess.manager import InProcessKernelManager
manager = InProcessKernelManager()
manager.start_kernel()
manager.kernel.shell.run_cell({LOAD + "answer = bar['_is_interactive']()"!r})
print('prompt:', manager.kernel.shell.user_ns['answer'])
"""


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["script.py"], False),
        (["-i"], True),
        (["-m", "IPython", "script.py"], False),
        (["-m", "IPython", "-c", ASK], False),
        (["-m", "IPython", "--simple-prompt"], True),
        (["-c", SAGE, "--simple-prompt"], True),
        (["-c", JUPYTER], True),
    ],
    ids=["script", "python", "ipython script", "ipython command", "ipython", "sage", "jupyter"],
)
def test_what_counts_as_a_prompt(arguments, expected, tmp_path):
    (tmp_path / "script.py").write_text(ASK)
    assert f"prompt: {expected}" in python(*arguments, folder=tmp_path, text=ASK)


def test_the_bar_starts_no_thread_and_leaves_the_start_method_open(tmp_path):
    code = f"""{LOAD}import multiprocessing, threading
with bar['reporting'](True):
    for _ in bar['track']('a', 'reading', 1):
        print(threading.active_count(), multiprocessing.get_start_method(allow_none=True))
"""
    assert python("-c", code, folder=tmp_path) == "1 None\n"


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


def test_the_search_for_eigenvalues_takes_interrupts_between_its_steps(monkeypatch):
    a, seen = LaurentBand([1, 0, 4]), []

    def interrupt(*_):
        seen.append(signal.getsignal(signal.SIGINT))
        signal.raise_signal(signal.SIGINT)

    with changesignal(signal.SIGINT, signal.SIG_DFL):  # puts back the test runner's own handlers
        init_cysignals()
        handlers = signal.getsignal(signal.SIGINT), getossignal(signal.SIGINT)
        for module, name in ((guesses, "aberth"), (root_balls, "corrected")):
            with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
                patch.setattr(module, name, interrupt)
                a.eigenvalues(50, RR)
        assert seen == [signal.default_int_handler] * 2
        assert (signal.getsignal(signal.SIGINT), getossignal(signal.SIGINT)) == handlers
    assert a.eigenvalues(50, RR)[-1] == RR((4 * cos(pi / 51)).n(200))


def test_short_steps_keep_the_users_handler():
    calls = []
    with changesignal(signal.SIGINT, lambda *_: calls.append("mine")), in_short_steps():
        signal.raise_signal(signal.SIGINT)
    assert calls == ["mine"]


@pytest.mark.parametrize("method", ["annihilator", "minimal_polynomial", "signature", "generating_function", "modes"])
def test_long_work_takes_progress(method, capsys):
    D = LaurentBand([1, 2, 3, 4, 5]).determinant_sequence()
    getattr(D, method)(progress=True)
    assert "%" in capsys.readouterr().err
