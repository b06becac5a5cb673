"""Every public function, put through the same rules for its input."""

import dataclasses
import inspect
import pickle
import re
from collections.abc import Mapping

import numpy as np
import pytest
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import polewright as pw
from input_forms import FORMS, SPOILERS
from polewright import classical as cl
from polewright import compat, plot
from seeds import seeded

A = np.array([[0.0, 1, 0], [0, -1, 1], [-2, 0, -4]])
B = np.array([[0.0], [1], [3]])
POLES = np.array([[-1.0], [-2], [-3]])
Q = np.array([[2.0, 1, 0], [1, 2, 0], [0, 0, 1]])
F = np.array([[1.0], [9], [26], [24]])
HESSENBERG = np.triu(A + 2, -1)
PAIR, ROW = {"A": A, "B": B}, {"coefficients": F}

# The arguments of a call that succeeds. The arrays among them are what the rules vary.
REAL_ONLY = {
    pw.place: PAIR | {"poles": POLES},
    pw.place_observer: {"A": A, "C": B.T, "poles": POLES},
    pw.place_partial: PAIR | {"poles": POLES[:1], "keep": pw.HalfPlane(-2, 1)},
    pw.place_batch: PAIR | {"poles": [-1, -2, -3]},
    pw.place_schedule: PAIR | {"poles": [-1, -2, -3]},
    pw.place_output: PAIR | {"C": Q[:2], "poles": POLES[:1]},
    pw.place_in_region: PAIR | {"region": pw.Disk(-3, 2)},
    pw.assign_first_row: {"H": HESSENBERG, "poles": POLES},
    pw.minimal_realization: PAIR | {"C": B.T},
    pw.kalman_decomposition: PAIR | {"C": B.T},
    pw.transmission_zeros: PAIR | {"C": B.T},
    pw.gramian: PAIR | {"factor": True},
    pw.hankel_singular_values: PAIR | {"C": B.T},
    pw.peak_gain: PAIR | {"C": B.T},
    pw.stability_radius: {"A": A},
    pw.margins: PAIR | {"K": B.T},
    pw.staircase: PAIR,
    pw.controllability: PAIR,
    pw.observability: {"A": A, "C": B.T, "exact": True},
    pw.distance_to_uncontrollability: PAIR,
    compat.place_poles: PAIR | {"poles": POLES},
    compat.place: PAIR | {"p": POLES},
    compat.place_acker: PAIR | {"poles": POLES},
    compat.place_varga: PAIR | {"p": POLES},
    cl.krylov_test: PAIR,
    cl.hautus_test: PAIR,
    cl.feedback_test: PAIR,
    cl.algorithm_a: PAIR,
    cl.algorithm_b: PAIR,
    cl.steering_control: PAIR | {"target": B, "time": 1},
    cl.luenberger_gain: PAIR | {"poles": POLES},
    cl.howland_senez: {"A": HESSENBERG},
    cl.schwarz_form: {"A": A},
    cl.routh_form: {"A": A},
    plot.distance_contours: PAIR | {"resolution": 4},
}
CALLS = REAL_ONLY | {
    pw.count_zeros: ROW,
    pw.count_eigenvalues: {"A": A},
    pw.is_stable: {"A": A},
    pw.solve_lyapunov: {"A": A, "Q": Q},
    pw.solve_stein: {"A": A, "Q": Q},
    pw.solve_sylvester: {"A": A, "B": -Q, "C": Q},
    pw.jordan_structure: {"A": A},
    pw.symmetrizer: {"A": A},
    compat.lyap: {"A": A, "Q": Q},
    compat.dlyap: {"A": A, "Q": 2 * Q, "C": Q},
    cl.companion: ROW,
    cl.polynomial_of_companion: {"polynomial": B} | ROW,
    cl.hermite_equation: {"coefficients": F[:1]},  # it is singular for every other real polynomial
    cl.lyapunov_equation: ROW,
    cl.rotated_equation: ROW | {"direction": 1 + 1j},
    cl.stein_equation: ROW,
    cl.sylvester_equation: ROW | {"B": -Q, "C": Q},
    cl.lappo_danilevsky: ROW | {"shift": 7},
    cl.howland_equation: {"A": A, "coefficients": np.array([[0.0], [1]]), "S": Q},
    cl.routh_table: ROW,
    cl.jury_table: ROW,
    cl.hurwitz_criterion: ROW,
    cl.schur_cohn_criterion: ROW,
    cl.bigradient_criterion: ROW,
    cl.barnett_criterion: ROW,
    cl.bezout_matrix: {"f": F, "g": B},
    cl.hermite_form: ROW,
    cl.fujiwara_form: ROW,
    cl.jacobi_rule: {"H": Q},
    cl.mirrored_zeros: ROW,
    cl.datta_criterion: ROW,
    cl.datta_schur_cohn: ROW,
    cl.equation_criterion: ROW,
    cl.frobenius_form: {"A": A},
    cl.invariant_polynomials: {"A": A},
    cl.general_equation: {"A": A, "B": Q, "C": Q},
    cl.newton_sums: {"A": A},
    cl.hankel_test: {"A": A},
    cl.companion_symmetrizer: ROW | {"last_row": B},
    cl.howland_symmetrizer: {"A": HESSENBERG, "row": B},
    cl.hankel_symmetrizer: ROW,
    cl.polynomial_solutions: {"A": A, "polynomial": B},
    cl.polynomial_solution: {"A": A, "polynomial": np.array([[1.0], [0]]), "last_row": B},
    cl.isospectral_polynomial: {"A": A},
    cl.conjugating_polynomial: {"A": A},
    cl.adjoint_polynomial: {"A": A - A.T},
    cl.normalizing_solution: {"A": A},
    cl.chen_wimmer: {"A": A, "H": Q},
    cl.partial_realization: {"markov": np.array([[1.0], [1], [2], [3], [5]])},
    plot.eigenvalues: {"A": A},
}
# These take no matrix.
OTHERS = {
    compat.gram,
    compat.minreal,
    pw.choose_poles,
    pw.design_controller,
    pw.show_config,
    pw.tune_controller,
    plot.response,
    plot.margins,
    plot.poles,
    plot.pole_scatter,
    plot.staircase,
}

every_function = pytest.mark.parametrize(
    "function", CALLS, ids=lambda f: f"{f.__module__.partition('.')[2]}.{f.__name__}"
)


def call(function, **changes):
    drawing = (
        {"ax": Figure().add_subplot()} if "ax" in inspect.signature(function).parameters else {}
    )
    return function(**CALLS[function] | drawing | changes)


def arrays_of(function):
    return {name: x for name, x in CALLS[function].items() if isinstance(x, np.ndarray)}


def contents(result):
    """Every number and word in a result, in one list."""
    if isinstance(result, pw.JordanStructure):
        return contents([(item.eigenvalue, item.block_sizes) for item in result])
    if isinstance(result, pw.Disk):
        return [result.radius]
    if isinstance(result, Axes):
        return contents([result.get_title(), *(line.get_xydata() for line in result.lines)])
    if dataclasses.is_dataclass(result) and not isinstance(result, cl.ComplexFraction):
        return contents([x for name, x in vars(result).items() if name != "_as_decimals"])
    if isinstance(result, Mapping):
        return contents(list(result.items()))
    if isinstance(result, np.ndarray):
        return [str(result.shape), *result.flat]
    if isinstance(result, list | tuple):
        return [x for item in result for x in contents(item)]
    return [result]


def numbers_and_words(result):
    items = contents(result)
    words = [x for x in items if x is None or isinstance(x, str)]
    return np.array([complex(x) for x in items if not (x is None or isinstance(x, str))]), words


def test_no_public_function_is_left_out():
    public = {getattr(m, name) for m in (pw, cl, compat, plot) for name in m.__all__}
    assert set(filter(inspect.isfunction, public)) == set(CALLS) | OTHERS


@every_function
def test_every_form_of_a_matrix_gives_the_same_result(function):
    expected, words = numbers_and_words(call(function))
    for form, convert in FORMS.items():
        changes = {name: convert(x) for name, x in arrays_of(function).items()}
        found, found_words = numbers_and_words(call(function, **changes))
        assert found_words == words, form
        # Some functions answer exactly when the entries are exact, and the rest give the same bits.
        can_be_exact = function is pw.jordan_structure or ".classical." in function.__module__
        can_be_exact &= "_controllability" not in function.__module__
        rounding = 1e-11 if can_be_exact else 0
        np.testing.assert_allclose(found, expected, rtol=rounding, atol=rounding, err_msg=form)


@every_function
def test_a_bad_argument_is_named_with_its_cause(function):
    optional = {n for n, p in inspect.signature(function).parameters.items() if p.default is None}
    for name, array in arrays_of(function).items():
        is_polynomial = function in (pw.count_zeros, cl.companion_symmetrizer, cl.bezout_matrix)
        is_polynomial |= function.__module__.endswith(
            ("criteria", "determinants", "forms", "routh", "jury")
        )
        is_polynomial |= function is cl.hankel_symmetrizer
        allowed = {
            "complex": function not in REAL_ONLY or name in ("poles", "p"),
            "missing": name in optional and function not in REAL_ONLY,
            "too large": is_polynomial,
            "may exceed": function is pw.place_partial and name == "A",  # it is sparse
            "Symbol": is_polynomial or function in (cl.companion, cl.polynomial_of_companion),
            # A batch is a stack, and says of each member what is wrong with it.
            "NaN|infinite|must": function in (pw.place_batch, pw.place_schedule),
            "must": function is pw.place_in_region,  # a stack is a set of plants
        }
        for cause, spoil in SPOILERS.items():
            if not any(yes and re.search(kind, cause) for kind, yes in allowed.items()):
                with pytest.raises(pw.InputError, match=f"^{name}{cause}"):
                    call(function, **{name: spoil(array)})


@every_function
def test_input_is_neither_written_to_nor_kept(function):
    for order in "CF":
        given = {name: np.array(x, order=order) for name, x in arrays_of(function).items()}
        result = call(function, **given)
        before = contents(result)
        for name, array in given.items():
            np.testing.assert_array_equal(array, CALLS[function][name])
            array[:] = 7
        np.testing.assert_equal(contents(result), before)


@every_function
def test_results_are_frozen_print_briefly_and_survive_pickling(function):
    if isinstance(result := call(function), Axes):
        assert result.get_title()
        return
    clone = pickle.loads(pickle.dumps(result))
    np.testing.assert_equal(contents(clone), contents(result))
    assert len(repr(clone).splitlines()) < 15
    if isinstance(result, pw._results.Result):
        assert not any(x.flags.writeable for x in vars(clone).values() if isinstance(x, np.ndarray))
        assert clone._repr_html_().startswith("<table>")
        with pytest.raises(dataclasses.FrozenInstanceError):
            clone.anything = 0


@every_function
def test_empty_systems_work(function):
    def emptied(name, x):
        if name in ("coefficients", "polynomial", "f", "g"):
            return x[-1:]
        return (
            x[:, :0] if x.shape in ((1, 3), (2, 3)) else x[:0, :0] if x.shape == (3, 3) else x[:0]
        )

    changes = {name: emptied(name, x) for name, x in arrays_of(function).items()}
    changes |= {"poles": []} if "poles" in CALLS[function] else {}
    if function is cl.isospectral_polynomial:
        with pytest.raises(pw.NoSolutionError):
            call(function, **changes)
    else:
        assert not np.isnan(numbers_and_words(call(function, **changes))[0]).any()


@pytest.mark.filterwarnings("ignore::polewright.AccuracyWarning")
@every_function
def test_extreme_entries_give_an_answer_or_one_of_our_errors(function):
    rng = seeded(0)
    sizes = [0, 0, 1, 1, -1, 5e-324, 1e-300, -1e-160, 1e160, -1e300, 1.7e308]
    limit = (
        {"max_evaluations": 200}
        if "max_evaluations" in inspect.signature(function).parameters
        else {}
    )
    for scale in [2.0**400, 2.0**-400, *[0] * (4 if function.__module__.count("plot") else 25)]:
        changes = {
            name: x * scale if scale else rng.choice(sizes, x.shape) * (x != 0)
            for name, x in arrays_of(function).items()
        }
        try:
            result = call(function, **changes, **limit)
        except pw.PolewrightError as error:
            assert not re.search(r"\bnan|internal", str(error)), changes  # noqa: PT017
            continue
        floats = [x for x in contents(result) if isinstance(x, float | complex)]
        assert function in (pw.place_batch, pw.place_schedule) or not np.isnan(floats).any(), (
            changes
        )
        assert repr(result)
