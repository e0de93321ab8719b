"""Polynomials of modes in several variables: the support, the height and the interpolation."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from random import Random

import numpy as np
import pytest
from oracles import charpoly, scaled_compound
from sage.all import GF, QQ, SR, ZZ, PolynomialRing, prod

from sage_toeplitz import LaurentBand, ResultTooLargeError
from sage_toeplitz.kernels.modes import interpolation
from sage_toeplitz.kernels.modes.paired import Layer
from sage_toeplitz.kernels.modes.polynomial import modes_polynomial
from sage_toeplitz.kernels.modes.sectors import Sectors, composed_product
from sage_toeplitz.kernels.power_sums.pointwise import LowerSet, exponents_below, newton_matrices
from sage_toeplitz.kernels.recurrences.minimal import numerator, without_common_factor

R = PolynomialRing(ZZ, "a, b, c")
a, b, c = R.gens()


@pytest.fixture
def interpolations(monkeypatch):
    """Interpolate small polynomials too, and list the times that it happens."""
    calls, reconstruct = [], interpolation.reconstruct
    monkeypatch.setattr(interpolation, "_FEWEST_COEFFICIENTS", 1)
    monkeypatch.setattr(interpolation, "_LEAST_WORK", 0)
    monkeypatch.setattr(interpolation, "reconstruct", lambda *args: calls.append(args) or reconstruct(*args))
    return calls


def random_entry(random, ring, nonzero):
    x = ring.zero()
    for _ in range(random.randrange(3)):
        scalar = random.choice([1, -1, 2, -3, 10**12]) / ZZ(random.randint(1, 3) if ring.base_ring() is QQ else 1)
        x += ring(scalar) * prod(random.choices(ring.gens(), k=random.randrange(3)))
    return ring.one() if nonzero and not x else x


def random_core(random, ring, d):
    return [random_entry(random, ring, i in (0, d)) for i in range(d + 1)]


def by_compound(core, k):
    return charpoly(scaled_compound(PolynomialRing(core[0].parent(), "w")(core), k))


@pytest.mark.parametrize("base", [ZZ, QQ])
def test_random_cores(base, interpolations):
    random, ring = Random(1), R.change_ring(base)
    for d, k in [(4, 2)] * 8 + [(5, 2), (5, 3)]:
        core = random_core(random, ring, d)
        assert modes_polynomial(ring["t"], Sectors([core], [[k]])).list() == by_compound(core, k)
    assert len(interpolations) >= 8


@pytest.mark.parametrize(
    "core",
    [
        PolynomialRing(ZZ, 6, "q").gens(),
        [a, b, c, a + b, a - c],  # homogeneous
        [a**4 + b**4, a**3, b * c, c, 1],  # isobaric
        [a**2, 0, b, 0, c**3],
        [a - b, 1, c, 1, a - c],
        [-3 * a, b, c, a + b, 2 * b],  # each outer entry is one term
        [2**30 - 35, a, b, 1, (2**30 - 35) * c + 2**30 - 35],  # vanishes modulo the first prime
    ],
)
def test_gradings_and_divisors(core, interpolations):
    ring = sum(core).parent()
    core = [ring(x) for x in core]
    assert modes_polynomial(ring["t"], Sectors([core], [[2]])).list() == by_compound(core, 2)
    assert interpolations


def test_a_divisor_that_vanishes_at_a_point(interpolations):
    core = [a + 1, b, R(1), a, a + b + 1]
    modes_polynomial(R["t"], Sectors([core], [[2]]))
    task = interpolations[0][0]
    integers = interpolation.reconstruct(*interpolations[0])
    for prime in (11, 13, 17, 19):  # so small that the first nodes often fail
        assert task(prime).tolist() == [x % prime for x in integers]


def test_several_cores_and_sectors(interpolations):
    random, sectors = Random(2), [[1, 2], [2, 1], [0, 0]]
    for _ in range(3):
        cores = [random_core(random, R, 2), random_core(random, R, 3)]
        compounds = [[scaled_compound(R["w"](core), k) for core, k in zip(cores, sector)] for sector in sectors]
        expected = prod(R["t"](charpoly(A.tensor_product(B))) for A, B in compounds)
        assert modes_polynomial(R["t"], Sectors(cores, sectors)) == expected
    t, xs, ys = R["t"].gen(), [a, b + 1, c], [a - b, R(2)]
    factors = [prod(t - x for x in roots) for roots in (xs, ys)]
    assert composed_product(R["t"], factors) == prod(t - x * y for x in xs for y in ys)
    assert len(interpolations) >= 4


def test_part_of_a_sector(interpolations):
    half, whole = [a, b + 1, R(2), a + c], [(a + c) * c**3, 2 * c**2, (b + 1) * c, a, b + 1, R(2), a + c]

    class Enclosed(Layer):
        def enclosing_sectors(self):
            return [whole], [[self.singles]]

    f = modes_polynomial(R["t"], Enclosed([half, [c]], 2))
    assert interpolations
    for point in [(2, 3, 5), (-7, 11, 4)]:
        numbers = [[x(*point) for x in core] for core in (half, [c])]
        assert [x(*point) for x in f] == modes_polynomial(ZZ["t"], Layer(numbers, 2)).list()


def test_a_wide_band_at_a_point_and_with_an_executor():
    entries = [a, 1, b, 2, c, 1, a + b, 3, 1]
    f, field = LaurentBand(entries).recurrence_polynomial(), GF(10**9 + 7)
    point = [field(x) for x in (123456, 7654321, 998877)]
    expected = LaurentBand([R(x)(*point) for x in entries]).recurrence_polynomial()
    assert [x.change_ring(field)(*point) for x in f] == expected.list()
    with ProcessPoolExecutor(2, get_context("fork")) as pool:
        assert LaurentBand(entries).recurrence_polynomial(executor=pool) == f


def test_symbolic_entries(interpolations):
    core = [a, R(1), b, c, a + b]
    f = LaurentBand([SR(x) for x in core]).recurrence_polynomial()
    assert interpolations and [R(x) for x in f.list()] == by_compound(core, 2)


@pytest.mark.parametrize("widths", [(5, 4), (5, 5), (10, 10)])
def test_hopeless_requests(widths):
    with pytest.raises(ResultTooLargeError):
        LaurentBand.generic(*widths).recurrence_polynomial()


def test_interpolation_on_a_lower_set():
    random, prime = Random(3), 10007
    exponents = exponents_below(np.array([[1, 2, 0], [1, 1, 3]]), np.array([6, 8]), 1000)
    grid, coefficients = LowerSet(exponents), [random.randrange(prime) for _ in exponents]
    f = R({tuple(e): x for e, x in zip(exponents.tolist(), coefficients)})
    nodes = [random.sample(range(prime), length) for length in grid.lengths]
    values = np.array([[int(f(*(x[i] for x, i in zip(nodes, e))) % prime)] for e in exponents])
    matrices = [newton_matrices(np.array(x), prime) for x in nodes]
    assert grid.interpolate(values, matrices, prime).ravel().tolist() == coefficients


@pytest.mark.parametrize("base", [ZZ, QQ])
def test_common_factors_and_numerators(base):
    ring = R.change_ring(base)
    t = ring["t"].gen()
    common, rest = t**2 - a * t + b, t**2 + (b - c) * t - 3
    monic = (common * rest).list()
    for other, expected in [(-6 * a * common * (c * t + 1), rest), (0 * t, t**0), (-2 * b * t**0, common * rest)]:
        assert without_common_factor(ring, monic, other.list()).list() == expected.list()
    initial = [ring(x) for x in (1, a, 0, b * c)]
    assert numerator(ring, monic, initial) == (t.parent()(initial) * (common * rest).reverse()).list()[:4]
