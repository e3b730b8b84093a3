"""qnkernel.Session: values in, results out, and what happens when things stop."""

import math
import os
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import psutil
import pytest

from qnkernel import Chart, Formula, ProcessError, QnError, Session, UnstableError
from support import PATIENCE

MM1 = """\
arrivals = 3/s
open orders rate=arrivals
queue counter service=250ms
"""


@pytest.fixture
def session():
    with Session() as session:
        session.run(MM1)
        yield session


def test_a_value_is_a_float_with_its_origin(session):
    response = session.value("response")

    assert isinstance(response, float)
    assert response == pytest.approx(1 / (4 - 3))
    assert (response.unit, response.exact, response.interval) == ("s", True, None)
    assert pickle.loads(pickle.dumps(response)).method == response.method != ""


def test_a_simulated_value_has_its_interval(session):
    jobs = session.value("jobs method=simulate precision=5% confidence=99.9%")

    assert (jobs.method, jobs.exact) == ("simulate", False)
    assert jobs.interval[0] < 3 < jobs.interval[1]


def test_an_approximation_is_checked(session):
    session.run("model pair\nclosed parts population=2\nqueue a service=det(1)\nqueue b service=det(1)")
    checked, named = session.value("throughput"), session.value("throughput method=marie")

    assert (checked.method, checked) == ("simulate", pytest.approx(1, rel=0.01))
    assert "set aside" in checked.notes[0]
    assert named < 0.95
    assert "unchecked" in named.notes[0]


def test_an_optimum_has_its_point(session):
    best = session.value("maximize arrivals over arrivals=1/s..3.9/s where response <= 2s")

    assert best.at == {"arrivals": pytest.approx(3.5)}


def test_tables_keep_units_marks_and_origin(session):
    stations, classes = session.run("delay door service=1s\nqueue till service=1ms\nsolve")

    assert stations.loc["counter", "utilization"] == pytest.approx(0.75)
    assert stations.loc["counter", "mark"] == "bottleneck"
    assert classes.loc["orders", "jobs"] == pytest.approx(3 + 3 + 0.003 / 0.997)
    assert (stations.attrs["units"]["throughput"], stations.attrs["exact"]) == ("/s", True)


def test_simulated_tables_keep_intervals(session):
    table = session.table("simulate precision=5%")

    assert table.loc["counter", "jobs low"] < table.loc["counter", "jobs"] < table.loc["counter", "jobs high"]
    assert (table.attrs["units"]["response high"], table.attrs["exact"]) == ("s", False)


def test_gaps_and_infinity_leave_a_column_numeric(session):
    table = session.table("sweep jobs, inf over arrivals=[2, 5]")

    np.testing.assert_allclose(table.to_numpy(), [[2, 1, math.inf], [5, math.nan, math.inf]])
    assert "unstable" in table.attrs["notes"][0]


def test_other_results(session):
    chart, truth, text, first = session.run(
        "plot jobs over arrivals=[1, 2]\njobs > 5\nhelp\ninteract arrivals=1..3: jobs"
    )

    assert isinstance(chart, Chart)
    assert chart.png.startswith(b"\x89PNG")
    assert chart.data["jobs"].tolist() == pytest.approx([1 / 3, 1])
    assert truth is False
    assert "queue" in text
    assert first == pytest.approx(3)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (-3, "-3"),
        (0.1 + 0.2, "0.30000000000000004"),
        (1e-300, "1e-300"),
        (-math.inf, "-inf"),
        (np.int8(7), "7"),
        (np.float32(0.5), "0.5"),
        (np.array(2.5), "2.5"),
        (np.True_, "1"),
        (False, "0"),
        (Fraction(1, 4), "0.25"),
        (Decimal("1.5"), "1.5"),
        (timedelta(milliseconds=20), "20ms"),
        (pd.Timedelta("1500ns"), "1.5us"),
        (np.timedelta64(2, "m"), "2min"),
        ("40/min", "40/min"),
        ("20 ms", "20ms"),
        (Formula("2 * arrivals"), "6/s"),
        ([1, 2], "[1, 2]"),
        (np.arange(2), "[0, 1]"),
        (pd.Series([4, 5]), "[4, 5]"),
        ({"web shop": timedelta(seconds=1)}, '{"web shop": 1s}'),
        (pd.Series({"a": 1, "b": 2}), "{a: 1, b: 2}"),
    ],
    ids=repr,
)
def test_python_values_arrive_as_if_typed(session, value, expected):
    passed, typed = session.run(f"x\nx = 0\n{expected}", x=value)

    if isinstance(typed, pd.DataFrame):
        assert (list(passed.index), passed.to_numpy().tolist()) == (list(typed.index), typed.to_numpy().tolist())
    elif isinstance(passed, bool):
        assert passed == typed
    else:
        assert (passed, passed.unit) == (pytest.approx(typed, rel=1e-15, abs=0), typed.unit)


@pytest.mark.parametrize("text", ["ps", 'a "b" # c', "it's", "\u201cquoted\u201d", "C:\\new", "1 + 1", "30", "", "λ"])
def test_a_string_stays_text(session, text):
    assert session.run("x", x=text) == [text]


def test_a_result_goes_back_in_with_its_unit(session):
    assert session.value("x", x=session.value("throughput")).unit == "/s"


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"x": math.nan}, "x cannot be passed.*NaN"),
        ({"x": np.timedelta64("NaT", "s")}, "missing"),
        ({"x": [None]}, "NoneType"),
        ({"x": {1, 2}}, "set"),
        ({"x": {1: 2}}, "must be a string"),
        ({"x": pd.DataFrame({"a": [1]})}, "DataFrame"),
        ({"x": "a\nsolve"}, "line break"),
        ({"x": "\"'"}, "both kinds"),
        ({"x = 1\ny": 2}, "name of a parameter"),
        ({"x": Formula("1\nsolve")}, "cannot be set"),
    ],
)
def test_what_cannot_be_passed_is_refused(session, parameters, message):
    with pytest.raises((TypeError, ValueError, QnError), match=message):
        session.run("x", **parameters)


def test_a_parameter_wins_over_the_code_of_its_call_only(session):
    assert session.value("arrivals = 1\njobs", arrivals=2) == pytest.approx(1)
    assert session.value("jobs") == pytest.approx(1)
    assert session.value("arrivals = 1\njobs") == pytest.approx(1 / 3)


def test_a_misspelt_parameter_is_refused_and_sets_nothing(session):
    with pytest.raises(QnError, match=r"Nothing uses a parameter arivals\. Did you mean arrivals"):
        session.run("jobs", arrivals=1, arivals=2)
    assert session.value("jobs") == pytest.approx(3)

    session.set(later=5)
    assert session.value("later") == 5


def test_errors_are_exceptions_and_earlier_statements_stay(session):
    with pytest.raises(QnError, match='Did you mean "counter"') as caught:
        session.run("x = 4\njobs(countr)")
    assert pickle.loads(pickle.dumps(caught.value)).line == 2
    assert "^^^^^^" in str(caught.value)
    with pytest.raises(UnstableError, match="counter"):
        session.run("jobs with arrivals=x+1")


def test_files_follow_pythons_working_directory(session, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    session.run("solve\nsave name", name="table.csv")

    assert "counter" in (tmp_path / "table.csv").read_text()


def test_threads_get_their_own_answers(session):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda x: session.value("2 * x", x=x), range(50))) == list(range(0, 100, 2))


def run_until_progress(session, then):
    """Start work that would take minutes, and call `then` once it is under way."""
    session._process.run("simulate horizon=1e7", (), lambda _progress: then())


def test_keyboard_interrupt_stops_the_work_and_keeps_the_state(session):
    with pytest.raises(KeyboardInterrupt):
        run_until_progress(session, lambda: signal.raise_signal(signal.SIGINT))

    assert session.value("jobs") == pytest.approx(3)


def test_an_interrupt_for_the_whole_process_group_is_harmless(session):
    os.kill(session._process._child.pid, signal.SIGINT)

    assert session.value("jobs") == pytest.approx(3)


def test_a_dead_process_is_a_clear_error(session):
    with pytest.raises(ProcessError, match=r"killed by signal 9.*models are lost"):
        run_until_progress(session, session._process._child.kill)
    with pytest.raises(ProcessError, match="models are lost"):
        session.run("1")


def test_the_process_stops_its_work_when_python_goes(session):
    child = session._process._child
    with pytest.raises(QnError, match="Interrupted"):
        run_until_progress(session, child.stdin.close)

    assert child.wait(PATIENCE) == 0


def test_closing_or_dropping_a_session_ends_its_process():
    closed, dropped = Session(), Session()
    pids = [each._process._child.pid for each in (closed, dropped)]
    closed.close()
    del dropped

    assert not any(map(psutil.pid_exists, pids))
    with pytest.raises(ProcessError, match="closed"):
        closed.run("1")
