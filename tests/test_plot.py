import subprocess
import sys

import control
import numpy as np
import pytest
from matplotlib.figure import Figure

import polewright as pw
from problems import pole_gaps
from seeds import seeded

A, B, POLES = np.array([[0, 1], [4, 0]]), np.array([[0], [1]]), [-1 + 1j, -1 - 1j]


@pytest.fixture
def ax():
    return Figure().add_subplot()


def points(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line.get_xydata() @ [1, 1j]


def is_shaded(ax, z):
    return ax.patches[0].get_path().contains_point((z.real, z.imag))


def test_poles_are_drawn_where_they_are(ax):
    assert pw.plot.poles(pw.place(A, B, POLES), ax=ax) is ax
    for label, expected in {"open loop": [2, -2], "requested": POLES, "achieved": POLES}.items():
        assert pole_gaps(points(ax, label), expected).max() < 1e-14
    assert is_shaded(ax, -2.1)
    assert not is_shaded(ax, 0.1)
    assert -3 < ax.get_xlim()[0] < -2


def test_a_request_inside_the_unit_disk_is_taken_for_discrete(ax):
    pw.plot.poles(pw.place(A, B, [0, 0.5]), ax=ax)
    assert is_shaded(ax, 0.9)
    assert not is_shaded(ax, -1.1)


@pytest.mark.parametrize("is_observer", [False, True])
def test_the_scatter_is_that_of_the_gains_entries(is_observer, ax):
    """The loop is s^2 + k2 s + k1 - 4, with k = (6, 2)."""
    result = pw.place_observer(A.T, B.T, POLES) if is_observer else pw.place(A, B, POLES)
    pw.plot.pole_scatter(result, perturbation=0.1, samples=400, ax=ax)
    pairs = points(ax, "perturbed").reshape(400, 2)
    for entry, nominal in ((-pairs.sum(1).real, 2), (pairs.prod(1).real + 4, 6)):
        assert 0.095 < np.abs(entry / nominal - 1).max() <= 0.1
    assert "400 of 400 stay" in ax.get_title()


def test_the_contours_mark_the_nearest_uncontrollable_pole(ax):
    pw.plot.distance_contours([[0, 5], [-5, 0]], [0.1, 0], ax=ax)
    assert pole_gaps(points(ax, "nearest uncontrollable pole"), [5j, -5j]).max() < 0.01
    assert ax.collections[0].levels[0] == pytest.approx(0.1 / 2**0.5, rel=1e-3)


@pytest.mark.parametrize(
    "region",
    ["left", pw.HalfPlane(1j, 1 + 1j), pw.Disk(1, 2), pw.Sector(0.7), pw.Sector(2.5, 1)],
    ids=str,
)
def test_just_the_eigenvalues_inside_are_on_the_tint(region, ax):
    pw.plot.eigenvalues(seeded(0).standard_normal((20, 20)), region, ax=ax)
    assert all(is_shaded(ax, z) for z in points(ax, "inside"))
    assert not any(is_shaded(ax, z) for z in points(ax, "outside"))
    assert ax.get_title().startswith(f"{len(points(ax, 'inside'))} inside, 0 on")


def test_eigenvalues_on_the_boundary_have_their_own_marker(ax):
    pw.plot.eigenvalues(pw.classical.companion([1, 3, 30, 30, 200]), ax=ax)
    np.testing.assert_allclose(abs(points(ax, "boundary")), 10**0.5)


def test_the_staircase_leaves_zeros_white(ax):
    form = pw.staircase(np.diag([1, 2, 3]), [1, 1, 0])
    pw.plot.staircase(form, ax=ax)
    np.testing.assert_array_equal(ax.images[0].get_array().mask, np.c_[form.B, form.A] == 0)
    assert "2 of 3" in ax.get_title()
    assert "0 of 2" in pw.plot.staircase(pw.staircase(A, 0 * B), ax=ax).get_title()


def test_bad_arguments_are_named():
    result = pw.place(A, B, POLES)
    for name, call in {
        "placement": lambda: pw.plot.poles(A),
        "form": lambda: pw.plot.staircase(result),
        "ax": lambda: pw.plot.poles(result, ax=Figure()),
        "region": lambda: pw.plot.poles(result, region="stable"),
        "perturbation": lambda: pw.plot.pole_scatter(result, perturbation=np.nan),
        "samples": lambda: pw.plot.pole_scatter(result, samples=0),
        "resolution": lambda: pw.plot.distance_contours(A, B, resolution=1),
    }.items():
        with pytest.raises(pw.InputError, match=f"^{name} "):
            call()


def test_without_matplotlib_the_error_says_what_to_install():
    code = "import sys, polewright as pw; sys.modules['matplotlib'] = None; pw.plot.eigenvalues(1)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (
        "MissingDependencyError: polewright.plot needs matplotlib: run `pip install" in done.stderr
    )


def test_a_systems_time_decides_the_region(ax):
    system = control.ss(A, B, [[1, 0]], 0, dt=0.1)
    pw.plot.poles(pw.place(system, [-0.8, -0.9]), ax=ax)
    assert not is_shaded(ax, -1.1)
    assert pw.plot.eigenvalues(system, ax=ax).get_title().endswith("2 outside")


def test_the_legend_and_the_tint_fit_the_users_own_axes(ax):
    ax.set(xlim=(-10, 5), ylim=(-5, 5))
    pw.plot.poles(pw.place(0 * A + np.eye(2, k=1), B, [-0.001, -0.002]), ax=ax)
    ax.figure.draw_without_rendering()
    assert ax.get_legend().get_window_extent().y0 > 0
    assert is_shaded(ax, -9 + 4j)


def test_poles_in_a_region_are_drawn_over_it():
    regions = [pw.HalfPlane(-1, -1), pw.Sector.from_damping(0.7), pw.Disk(0, 8)]
    result = pw.place_in_region([[0, 1], [9, 0]], [0, 1], regions, C=[1, 0.5], D=0.01)
    ax = pw.plot.poles(result, ax=Figure().add_subplot())
    assert [line.get_label() for line in ax.lines] == ["open loop", "achieved"]
    assert "inside their region" in ax.get_title()
    (tint,) = ax.collections[0].get_paths()
    assert (
        tint.contains_points([(-4, 1), (-0.5, 0), (-2, 4), (-9, 0)]).tolist()
        == [True] + [False] * 3
    )
    ax = pw.plot.pole_scatter(result, perturbation=1e-6, samples=5, ax=Figure().add_subplot())
    assert "5 of 5 stay inside" in ax.get_title()


def test_the_nyquist_curve_touches_its_disk(ax):
    result = pw.place(A, B, POLES)
    assert pw.plot.margins(result, ax=ax) is ax
    w, sensitivity = ax.child_axes[0].lines[0].get_data()
    loop = (2j * w + 6) / (-(w**2) - 4)
    assert points(ax, "loop") == pytest.approx(loop)
    assert sensitivity == pytest.approx(1 / abs(1 + loop))
    assert abs(2 * (1 + loop) / (1 - loop)).min() == pytest.approx(result.margins.disk, rel=1e-3)
    disk = result.margins.disk
    assert ax.patches[0].get_xy()[:, 0].min() == pytest.approx(-(2 + disk) / (2 - disk))


def test_a_sampled_controllers_curves_end_at_the_nyquist_frequency():
    plant = control.ss(np.eye(2), np.eye(2), np.eye(2), 0, 0.1)
    controller = control.ss(np.zeros((2, 2)), np.eye(2), np.diag([0.2, 0.3]), 0, 0.1)
    left, right = Figure().subplots(1, 2)
    pw.plot.margins(pw.margins(plant, controller), ax=[left, right])
    z = np.exp(0.1j * right.lines[0].get_xdata())
    assert z[-1] == pytest.approx(-1)
    assert points(left, "input 1") == pytest.approx(0.3 / (z * (z - 1)))


def test_only_margins_can_be_drawn_as_margins(ax):
    with pytest.raises(pw.InputError, match="not stable"):
        pw.plot.margins(pw.margins(A, B, [0, 0]), ax=ax)
    with pytest.raises(pw.InputError, match="result must be"):
        pw.plot.margins(A, ax=ax)
