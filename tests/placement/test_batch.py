"""Batches."""

import pickle
import runpy
import signal
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import polewright as pw
from problems import known_gain_batch
from seeds import seeded


@pytest.mark.parametrize("workers", [1, 2, 5])
@pytest.mark.parametrize(
    "options",
    [{}, {"precision": "double", "check": False}, {"method": "bru"}, {"method": "explicit"}],
)
def test_each_gain_is_that_of_place(options, workers):
    A, B, poles, K = known_gain_batch(400, 4)
    batch = pw.place_batch(A, B, poles, workers=workers, **options)
    singly = [pw.place(*problem, **options) for problem in zip(A, B, poles, strict=True)]
    np.testing.assert_array_equal(batch.gain, [result.gain for result in singly])
    np.testing.assert_allclose(batch.gain, K, atol=1e-9)
    assert batch.ok.all()
    if options.get("check", True):
        np.testing.assert_array_equal(batch.pole_error, [result.pole_error for result in singly])
    else:
        assert batch.pole_error is None


@pytest.mark.parametrize("m", [1, 2])
def test_leading_dimensions_broadcast(m):
    rng = seeded(0)
    A, B = rng.standard_normal((2, 1, 1, 3, 3)), rng.standard_normal((4, 1, m, 3)).swapaxes(-1, -2)
    poles = -rng.uniform(1, 2, (5, 6))[:, ::-2]
    batch = pw.place_batch(A, B, poles, gain_weight=0.5)
    assert batch.gain.shape == (2, 4, 5, m, 3)
    for i, j, k in np.ndindex(batch.ok.shape):
        expected = pw.place(A[i, 0, 0], B[j, 0], poles[k], gain_weight=0.5).gain
        np.testing.assert_array_equal(batch.gain[i, j, k], expected)


def test_no_leading_dimensions_and_empty_ones():
    A = [[0, 1], [0, 0]]
    single = pw.place_batch(A, [0, 1], [-1, -2])
    assert (single.gain.tolist(), single.ok.shape) == ([[2, 3]], ())
    assert pw.place_batch(A, [0, 1], np.zeros((3, 0, 2))).gain.shape == (3, 0, 1, 2)
    assert pw.place_batch(np.zeros((3, 0, 0)), np.zeros((0, 1)), []).ok.all()
    assert pw.place_batch([[[1]]] * 30000, [2], [-1], check=False).gain.sum() == 30000


def test_a_member_that_fails_leaves_the_others_alone():
    A, B, poles, _ = known_gain_batch(12, 3)
    clean = pw.place_batch(A, B, poles)
    A[1, 0, 2], B[4], poles[6], poles[9] = np.nan, 0, [1j, 1, 2], -1e200
    with pytest.warns(
        pw.AccuracyWarning, match=r"of 12 systems, 4 failed.*index \(0, 1\): A"
    ) as said:
        batch = pw.place_batch(A.reshape(3, 4, 3, 3), B.reshape(3, 4, 3, 1), poles.reshape(3, 4, 3))
    assert [warning.filename for warning in said] == [__file__]

    batch = pickle.loads(pickle.dumps(batch))
    words = {(0, 1): "is NaN", (1, 0): "cannot move", (1, 2): "conjugate", (2, 1): "too large"}
    assert batch.reasons.keys() == words.keys() == set(map(tuple, np.argwhere(~batch.ok)))
    assert all(word in batch.reasons[index] for index, word in words.items())
    assert np.isnan(batch.gain[~batch.ok]).all()
    assert np.isnan(batch.pole_error[~batch.ok]).all()
    np.testing.assert_array_equal(batch.gain[batch.ok], clean.gain[batch.ok.ravel()])
    assert "8 of 12" in repr(batch)


def test_a_doubtful_member_keeps_its_gain():
    values = np.arange(1.0, 16)
    with pytest.warns(pw.AccuracyWarning, match="0 failed and 1 have a doubtful"):
        batch = pw.place_batch(np.diag(values), np.ones(15), [values + 0.1, -values])
    assert batch.ok.all()
    assert list(batch.reasons) == [(1,)]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"A": np.ones((5, 2, 3))}, r"A must have shape \(..., n, n\)"),
        ({"B": np.ones((5, 2))}, r"B must have shape \(..., 2, m\).*pass B\[..., None\]"),
        ({"poles": np.ones((5, 3))}, r"poles must have shape \(..., 2\)"),
        ({"poles": np.ones((4, 2))}, r"shapes \(5,\), \(\) and \(4,\), which do not broadcast"),
        ({"A": 1j * np.ones((5, 2, 2))}, r"A\[0, 0, 0\] is complex"),
        ({"A": np.broadcast_to(1.0, (2, 20001, 20001))}, "exceed 20000"),
        ({"workers": -1}, "workers must be at least 1"),
        ({"tol": 2}, "tol is relative"),
    ],
)
def test_a_bad_argument_is_an_error_for_the_whole_batch(change, words):
    with pytest.raises(pw.InputError, match=words):
        pw.place_batch(**{"A": np.ones((5, 2, 2)), "B": [0, 1], "poles": [-1, -2]} | change)


@pytest.mark.parametrize("with_tqdm", [True, False])
def test_progress_shows_a_bar(with_tqdm, monkeypatch, capsys):
    if not with_tqdm:
        monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    pw.place_batch(*known_gain_batch(50, 2)[:3], progress=True)
    assert "50/50" in capsys.readouterr().err


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_stops_a_batch_that_would_take_many_minutes(workers):
    A, B, poles, _ = known_gain_batch(1, 60)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, signal.pthread_kill, (threading.get_ident(), signal.SIGINT)).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            pw.place_batch(A, B, np.broadcast_to(poles, (200_000, 60)), workers=workers)
    finally:
        signal.signal(signal.SIGINT, previous)


def test_the_gain_schedule_is_the_same_on_a_cluster_of_two_processes():
    from distributed import Client, LocalCluster

    example = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "gain_schedule.py"))
    bobs, lengths = np.linspace(0.05, 0.5, 12), np.linspace(0.2, 2, 10)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster):
        schedule = example["schedule"](bobs, lengths, chunk=4)
        assert schedule.npartitions == 9
        gains = schedule.compute()
    here = pw.place_batch(*example["cart_poles"](bobs[:, None], lengths), example["POLES"])
    np.testing.assert_array_equal(gains, here.gain)
