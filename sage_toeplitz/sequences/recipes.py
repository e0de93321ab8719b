r"""
How an object was made, as a flat list of public calls. This is all that a saved sequence holds.
"""

from __future__ import annotations

import copyreg
from collections.abc import Callable, Iterable
from itertools import takewhile
from operator import methodcaller
from typing import Any

from ..kernels.formulas.functions import (
    algebraic_part,
    multiple_cos,
    multiple_sin,
    power_sum,
    rational_part,
    rising,
    root_sum,
)
from ..kernels.rings.zero_tests import are_surely_equal

_FUNCTIONS = (root_sum, power_sum, algebraic_part, rational_part, multiple_cos, multiple_sin, rising)
#: A public function and its public arguments; those of the same type as the result come first.
Recipe = tuple[Callable[..., Any], tuple[Any, ...]]
#: A function, the places of the earlier steps that give its first arguments, and its other arguments.
Step = tuple[Callable[..., Any], tuple[int, ...], tuple[Any, ...]]


def steps_of(x: Any, recipe_of: Callable[[Any], Recipe]) -> list[Step]:
    """Return the steps that make ``x``, with each shared operand once."""
    steps: list[Step] = []
    places: dict[int, int] = {}
    waiting = [x]
    while waiting:
        function, given = recipe_of(waiting[-1])
        operands = list(takewhile(lambda y: type(y) is type(x), given))
        if missing := [y for y in operands if id(y) not in places]:
            waiting += missing
        elif id(made := waiting.pop()) not in places:
            places[id(made)] = len(steps)
            steps.append((function, tuple(places[id(y)] for y in operands), given[len(operands) :]))
    return steps


def replay(steps: Iterable[Step]) -> Any:
    r"""
    Return what the last of the steps makes.

    EXAMPLES::

        sage: from sage_toeplitz.sequences.recipes import replay
        sage: replay([(ZZ, (), (3,)), (operator.mul, (0, 0), ()), (operator.sub, (1,), (2,))])
        7
    """
    made: list[Any] = []
    for function, places, data in steps:
        made.append(function(*(made[i] for i in places), *data))
    return made[-1]


def made_alike(x: Any, y: Any, recipe_of: Callable[[Any], Recipe]) -> bool:
    """Return whether two objects have equal steps, which proves them equal at no cost."""

    def comparable(z: Any) -> list[Any]:
        return [(f.__reduce__() if isinstance(f, methodcaller) else f, *rest) for f, *rest in steps_of(z, recipe_of)]

    return x is y or are_surely_equal(comparable(x), comparable(y))


def symbolic_function(name: str) -> Any:
    r"""
    Return the function of this name that saved formulas hold.

    EXAMPLES::

        sage: from sage_toeplitz.sequences.recipes import symbolic_function
        sage: symbolic_function('toeplitz_root_sum')
        toeplitz_root_sum
    """
    return {function.name(): function for function in _FUNCTIONS}[name]


# Otherwise a saved formula would name their private classes.
for _function in _FUNCTIONS:
    copyreg.pickle(type(_function), lambda function: (symbolic_function, (function.name(),)))
