r"""
The indices at which a sequence vanishes, and the signs of its terms: "Zeros" in the manual.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from sage.arith.functions import lcm
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.parent import Parent

from ...errors import NotPeriodicError, UnprovedZerosError
from ..arithmetic.series import recurrent_terms
from ..modes.monomials import powers_of_roots
from ..resources.progress import track
from ..rings.exact_models import exact_model, residues, specialized
from ..rings.factoring import monic_factors
from ..rings.polynomials import polynomial, polynomials_over
from ..rings.properties import as_fraction, characteristic, is_domain, number_of_variables
from ..rings.towers import is_flat
from .components import Component, Embedding, ModeTerm, ball_terms, components, dominant_terms, turn_of
from .minimal import minimal_polynomial
from .periods import least_period

# The most terms that are looked at one by one, and the most at a time.
_MOST_TERMS = 4 * 10**6
_STRETCH = 4096
# The most residue classes that a sequence is split into at once.
_MOST_CLASSES = 5000


def _unproved(reason: str) -> UnprovedZerosError:
    return UnprovedZerosError(f"cannot prove which terms are zero, because {reason}; search a slice, as in x[:1000]")


class _Zeros(NamedTuple):
    isolated: list[int]
    progressions: list[tuple[int, int]]

    def moved(self, step: int, offset: int) -> _Zeros:
        progressions = [(step * first + offset, step * gap) for first, gap in self.progressions]
        return _Zeros([step * n + offset for n in self.isolated], progressions)


class _Sequence(NamedTuple):
    ring: Parent
    monic: Sequence[Element]
    initial: Sequence[Element]

    def terms(self, first: int, stop: int) -> list[Element]:
        return recurrent_terms(self.ring, self.monic, self.initial, first, stop, "the terms")

    def subsequences(self, step: int, offsets: Sequence[int]) -> list[_Sequence]:
        f = powers_of_roots(polynomial(polynomials_over(self.ring), self.monic), step).list()
        known = self.terms(0, max(offsets) + step * len(self.initial))
        return [_Sequence(self.ring, f, known[i::step][: len(self.initial)]) for i in offsets]

    def vanishing(self, indices: range) -> list[int]:
        # Two primes leave next to no false candidates for the exact terms, which may be long.
        found = list(indices)
        for seed in (0, 1):
            reduced = residues(self.ring, [*self.monic, *self.initial], seed) if found else None
            if reduced is not None:
                small = _Sequence(reduced.ring, reduced.values[: len(self.monic)], reduced.values[len(self.monic) :])
                values = small.terms(indices.start, indices.stop)
                found = [n for n in found if not values[n - indices.start]]
        return [n for n in found if not self.terms(n, n + 1)[0]]


class _Sizes:
    # Bounds on the moduli of the terms of the closed form, divided by the power of the dominant mode.
    def __init__(self, terms: Sequence[ModeTerm]) -> None:
        terms = sorted(terms, key=lambda term: abs(term.mode).mid(), reverse=True)
        self._amplitudes = [term.amplitude() for term in terms]
        self._reals = terms[0].mode.real().parent()
        self._rates = [self._reals.zero(), *((abs(term.mode) / abs(terms[0].mode)).log() for term in terms[1:])]

    def are_separated(self) -> bool:
        return self._amplitudes[0].leading_coefficient().accuracy() > 64 and all(
            rate < 0 and rate.accuracy() > 64 for rate in self._rates[1:]
        )

    def dominates_from(self, first: int) -> bool:
        n = self._reals(first)
        top = self._amplitudes[0]
        summands = [
            (abs(c), j - top.degree(), rate) for f, rate in zip(self._amplitudes, self._rates) for j, c in enumerate(f)
        ]
        lead = summands.pop(top.degree())[0]
        falls = all(j <= 0 or j + rate * n < 0 for _, j, rate in summands)
        return falls and sum(c * n**j * (rate * n).exp() for c, j, rate in summands) < lead

    def excludes(self, indices: range) -> bool:
        # One term exceeds all others together, throughout.
        centre, radius = QQ((indices[0] + indices[-1], 2)), QQ((indices[-1] - indices[0], 2))
        lower, upper = [], []
        for f, rate in zip(self._amplitudes, self._rates):
            middle, *others = (
                abs(c) * radius**j for j, c in enumerate(f(f.parent().gen() + centre).padded_list(f.degree() + 1))
            )
            lower.append((middle - sum(others)) * (rate * indices[-1]).exp())
            upper.append((middle + sum(others)) * (rate * indices[0]).exp())
        i = max(range(len(lower)), key=lambda i: lower[i].mid())
        return bool(lower[i] > sum(upper[:i] + upper[i + 1 :]))


def _stretches(x: _Sequence, parts: Sequence[Component], embed: Embedding) -> tuple[list[range], list[int]]:
    # The indices at which no mode is shown to outweigh all others, and the starts of the stretches where one does.
    bits = 256
    sizes = _Sizes(ball_terms(parts, embed, bits))
    while not sizes.are_separated():
        bits *= 2
        sizes = _Sizes(ball_terms(parts, embed, bits))
    end = 16
    while not sizes.dominates_from(end):
        end *= 2
    if end > 2**32:
        sizes = _Sizes(ball_terms(parts, embed, bits + end.bit_length() * (len(x.initial) + 1)))
    waiting = [range(end)]
    doubtful: list[range] = []
    settled = [end]
    while waiting:
        indices = waiting.pop()
        if indices.stop - indices.start <= _STRETCH:
            doubtful.append(indices)
        elif sizes.excludes(indices):
            settled.append(indices.start)
        else:
            middle = (indices.start + indices.stop) // 2
            waiting += [range(middle, indices.stop), range(indices.start, middle)]
        if len(doubtful) * _STRETCH > _MOST_TERMS:
            raise _unproved(f"the largest mode takes over only near n = {end}")
    return doubtful, settled


def _with_two_complex_modes(x: _Sequence) -> list[int]:
    # At a zero, the n-th power of the ratio of the modes is a number whose height this norm bounds.
    q, p, _ = x.monic
    first, second = x.initial
    scale = lcm([q.denominator(), p.denominator()]) * lcm([first.denominator(), second.denominator()])
    size = ZZ((second**2 + p * first * second + q * first**2) * scale**2)
    return x.vanishing(range(int(size.nbits()) + 1))


def _merging_step(top: Sequence[ModeTerm]) -> int:
    # One whose residue classes merge some of the largest modes, or 0. Any step is sound.
    turns = (turn_of(u.mode / v.mode, _MOST_CLASSES) for u, v in combinations(top, 2))
    return int(max((turn.denominator() for turn in turns if turn), default=0))


def signs_of_terms(field: Parent, monic: Sequence[Element], initial: Sequence[Element], embed: Embedding) -> set[int]:
    """Return the signs that occur in a real sequence over a number field, with a proof as for its zeros."""
    least = minimal_polynomial(field, monic, initial)
    early = int(least.valuation())
    terms = list(initial[:early])
    x = _Sequence(field, least.list()[early:], initial[early : least.degree()])
    parts = components(monic_factors(least >> early), x.initial)
    top = dominant_terms(parts, embed)
    signs: set[int] = set() if top else {0}
    if len(top) == 1:
        doubtful, settled = _stretches(x, parts, embed)
        # A mode that outweighs the others in a real sequence is real, so two terms show all signs of its stretch.
        for indices in [*doubtful, *(range(n, n + 2) for n in settled)]:
            terms += x.terms(indices.start, indices.stop)
    elif step := _merging_step(top):
        signs = signs.union(*(signs_of_terms(*y, embed) for y in x.subsequences(step, range(step))))
    elif top:
        raise _unproved(f"{len(top)} modes share the largest modulus, and their ratios are no small roots of unity")
    return signs | {int(embed(c).real().sign()) for c in terms}


def _of_numbers(x: _Sequence, embed: Embedding) -> _Zeros:
    least = minimal_polynomial(x.ring, x.monic, x.initial)
    early = int(least.valuation())
    tail = least >> least.valuation()
    isolated = [n for n in range(early) if not x.initial[n]]
    progressions: list[tuple[int, int]] = []
    x = _Sequence(x.ring, tail.list(), x.initial[early : least.degree()])
    if not x.initial:
        return _Zeros(isolated, [(early, 1)])
    factors = monic_factors(tail)
    has_one_mode = len(factors) == 1 and factors[0][0].degree() == 1
    if has_one_mode:  # its powers would only be in the way
        mode = -factors[0][0][0]
        scales = (~mode).powers(len(x.initial))
        unit_factor = tail.parent().gen() - 1
        factors = [(unit_factor, tail.degree())]
        x = _Sequence(x.ring, (unit_factor ** tail.degree()).list(), [c * s for c, s in zip(x.initial, scales)])
    parts = components(factors, x.initial)
    top = dominant_terms(parts, embed)
    step = _merging_step(top)
    if len(top) == 1:
        doubtful, _ = _stretches(x, parts, embed)
        found = [_Zeros([n for indices in track(doubtful, "terms", len(doubtful)) for n in x.vanishing(indices)], [])]
    elif step:
        classes = track(x.subsequences(step, range(step)), "residue classes", step)
        found = [_of_numbers(y, embed).moved(step, i) for i, y in enumerate(classes)]
    elif x.ring is QQ and tail.degree() == 2:  # a root of unity of degree 2 has been seen
        found = [_Zeros(_with_two_complex_modes(x), [])]
    else:
        raise _unproved(f"{len(top)} modes share the largest modulus, and their ratios are no small roots of unity")
    for more, others in (part.moved(1, early) for part in found):
        isolated += more
        progressions += others
    return _Zeros(isolated, progressions)


def _of_functions(x: _Sequence) -> _Zeros:
    # A zero is one for all values of the variables. So it suffices to check those at one point.
    failure = _unproved("all values that were tried for the variables add zeros")
    for seed in range(12):
        with suppress(ZeroDivisionError):
            images = [as_fraction(specialized(c, seed)) for c in [*x.monic, *x.initial]]
            try:
                found = _of_any(_Sequence(images[0].parent(), images[: len(x.monic)], images[len(x.monic) :]))
            except UnprovedZerosError as error:
                failure = error
                continue
            if not any(any(x.subsequences(step, [first])[0].initial) for first, step in found.progressions):
                return _Zeros([n for n in found.isolated if not x.terms(n, n + 1)[0]], found.progressions)
    raise failure


def _of_periodic(x: _Sequence) -> _Zeros:
    try:
        early, period = map(int, least_period(*x))
    except NotPeriodicError:
        raise _unproved(f"over {x.ring} they need not form progressions") from None
    if period > _MOST_TERMS:
        raise _unproved(f"the period {period} is too long to search")
    found = [n for n, term in enumerate(x.terms(0, early + period)) if not term]
    return _Zeros([n for n in found if n < early], [(n, period) for n in found if n >= early])


def _of_any(x: _Sequence) -> _Zeros:
    if not any(x.initial):
        return _Zeros([], [(0, 1)])
    if characteristic(x.ring) or not (is_domain(x.ring) and is_flat(x.ring)):
        return _of_periodic(x)
    if number_of_variables(x.ring):
        return _of_functions(x)
    field = x.ring.fraction_field()
    x = _Sequence(field, [field(c) for c in x.monic], [field(c) for c in x.initial])
    if field is QQ:
        return _of_numbers(x, QQ)
    for embed in field.embeddings(QQbar)[:-1]:  # any of them will do
        with suppress(UnprovedZerosError):
            return _of_numbers(x, embed)
    return _of_numbers(x, field.embeddings(QQbar)[-1])


def _coarsest(found: _Zeros) -> _Zeros:
    # The same set, with the steps as small and the progressions as long as they can be.
    period = int(lcm([step for _, step in found.progressions]))
    classes = {n % period for first, step in found.progressions for n in range(first, first + period, step)}
    regular = max((first for first, _ in found.progressions), default=0)
    known = {*found.isolated, *(n for first, step in found.progressions for n in range(first, regular + period, step))}
    uncovered = set(classes)
    isolated = set(found.isolated)
    progressions = []
    for step in map(int, Integer(period).divisors()):
        for residue, count in sorted(Counter(n % step for n in classes).items() if uncovered else []):
            members = range(residue, period, step)
            if count * step == period and not uncovered.isdisjoint(members):
                uncovered.difference_update(members)
                first = regular + (residue - regular) % step
                while first - step in known:
                    first -= step
                progressions.append((first, step))
    isolated.update(n for n in known if n < regular)
    alone = (
        n for n in sorted(isolated) if not any(n >= first and (n - first) % step == 0 for first, step in progressions)
    )
    return _Zeros(list(alone), sorted(progressions))


def zeros(
    ring: Parent, monic: Sequence[Element], initial: Sequence[Element], start: int
) -> tuple[list[Integer], list[tuple[Integer, Integer]]]:
    """Return the isolated zeros of a sequence from the index ``start`` on, and its progressions of zeros."""
    model = exact_model(ring, [monic, initial], faithful=True)
    isolated, progressions = _coarsest(_of_any(_Sequence(model.ring, *model.lists))).moved(1, start)
    return [Integer(n) for n in isolated], [(Integer(first), Integer(step)) for first, step in progressions]
