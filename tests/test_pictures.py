import pytest
from sage.all import GF, QQ, Graphics, I, cos, pi, polygen, sqrt, var

from sage_toeplitz import FiniteSectionProduct, LaurentBand

tridiagonal = LaurentBand([1, 3, 2])


def marks(picture, label):
    found = [p for p in picture if label in (p.options().get("legend_label") or "")]
    return [complex(x, y) for p in found for x, y in zip(p.xdata, p.ydata)]


def test_spectrum_of_a_very_non_normal_band():
    picture = LaurentBand([QQ((1, 100)), 0, 100]).plot_spectrum(80)
    exact = [float(2 * cos(k * pi / 81)) for k in range(80, 0, -1)]
    assert sorted(marks(picture, "eigenvalues"), key=lambda z: z.real) == pytest.approx(exact, abs=1e-12)
    limit = marks(picture, "limiting set")
    assert max(abs(z.imag) for z in limit) < 1e-9
    assert (min(z.real for z in limit), max(z.real for z in limit)) == pytest.approx((-2, 2), abs=1e-4)
    assert max(map(abs, marks(picture, "symbol"))) == pytest.approx(100.01)


def test_a_spectrum_takes_the_options_of_list_plot():
    *_, line, points = LaurentBand([1, 0, 1]).plot_spectrum(5, pointsize=300, color="red", plotjoined=True)
    assert list(line) == list(points)
    assert (points.options()["size"], points.options()["rgbcolor"], line.options()["rgbcolor"]) == (300, "red", "red")


def test_eigenvalues_approach_the_limiting_set():
    picture = LaurentBand({-1: 2 * I, 2: 1, 3: sqrt(2) / 2}).plot_spectrum(40)
    limit = marks(picture, "limiting set")
    assert max(min(abs(z - w) for w in limit) for z in marks(picture, "eigenvalues")) < 0.1


def test_modes_are_coloured_by_sector():
    P = FiniteSectionProduct([1, 1, 2], [3, 1, 1])
    for sector in P.sectors():
        drawn = marks(P.plot_modes(), f"({sector.defect_index()[0]})")
        assert len(drawn) == sector.dimension()
        assert all(abs(sector.polynomial()(W)) < 1e-9 for W in drawn)


@pytest.mark.parametrize("m", [2, 3, 4])
def test_polytope_shows_the_dimensions(m):
    P = FiniteSectionProduct(tridiagonal) ** m
    labels = [int(p.string) for p in P.plot_polytope() if getattr(p, "string", "").isdigit()]
    assert labels == [sector.dimension() for sector in P.sectors()]


@pytest.mark.parametrize(
    "draw",
    [
        lambda: tridiagonal.plot_spectrum(5),
        lambda: LaurentBand([0]).plot_spectrum(1),
        lambda: tridiagonal.shift(2).circulant().plot_spectrum(6),
        lambda: FiniteSectionProduct(tridiagonal, [5]).plot_polytope(),
        lambda: (FiniteSectionProduct(tridiagonal) ** 4).plot_polytope(),
        lambda: (FiniteSectionProduct(tridiagonal) ** 3).plot_modes(),
        lambda: (FiniteSectionProduct(tridiagonal) ** 3).plot_defect(7),
        lambda: FiniteSectionProduct(tridiagonal, LaurentBand.generic(1, 1)).plot_defect(1),
    ],
)
def test_pictures_render_with_a_legend(draw, tmp_path):
    picture = draw()
    assert isinstance(picture, Graphics)
    assert any(p.options().get("legend_label") for p in picture)
    picture.save(str(tmp_path / "picture.png"))
    assert (tmp_path / "picture.png").stat().st_size > 1000


@pytest.mark.parametrize("entry", [var("u"), polygen(QQ), GF(5)(2)])
def test_entries_that_cannot_be_drawn(entry):
    a = LaurentBand([1, entry, 1])
    for draw in (lambda: a.plot_spectrum(4), FiniteSectionProduct(a, a).plot_modes):
        with pytest.raises(ValueError, match="cannot be drawn"):
            draw()


def test_too_many_factors():
    with pytest.raises(ValueError, match="two, three or four factors"):
        (FiniteSectionProduct(tridiagonal) ** 5).plot_polytope()
