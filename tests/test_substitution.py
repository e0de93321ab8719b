import pytest
from sage.all import GF, QQ, SR, ZZ, polygen, polygens, var

from sage_toeplitz import FiniteSectionProduct, GradedProfileRing, LaurentBand

MAKERS = {
    "band": lambda a, u: a,
    "corners": lambda a, u: a.with_corners([[u, 1]], lower_left=[[u**2]]),
    "profile": lambda a, u: a.profile() ** 2 - 2 + a.profile(),
    "product": lambda a, u: FiniteSectionProduct(a, a.transpose()),
    "growth": lambda a, u: a.grow(u, 3, "lower"),
}


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
@pytest.mark.parametrize("u", [polygen(ZZ, "u"), polygens(QQ, "u, v")[0], polygen(GF(7), "u"), var("u")], ids=str)
def test_substitution_is_making_anew(make, u):
    value = QQ((1, 2)) if u.parent() is SR or not u.parent().characteristic() else GF(7)(4)
    result = make(LaurentBand([u, 3, u + 1]), u).subs(u=value)
    assert result == make(LaurentBand([value, 3, value + 1]), value)
    assert result.base_ring().characteristic() == value.parent().characteristic()


def test_vanishing_ends():
    u = polygen(ZZ, "u")
    a, t = LaurentBand([2, 3, u]), polygen(ZZ, "t")
    assert a.substitute({u: 0}).semibandwidths() == (1, 0)
    assert a.profile().subs(u=0) == GradedProfileRing(ZZ)([t, t**2 - 3 * t, t - 2])
    assert a.grow(1, u).subs(u=2).adjacent_polynomial() == t - 4
