"""Needs the clest program, and for the cluster's test a front door in CLEST_CLUSTER."""

import hashlib
import html
import os
import signal
import threading
import time
from math import sqrt

import clest
import numpy as np
import pandas as pd
import pytest

OUTSIDE = 3
SERIES = np.cumsum(np.random.default_rng(1).standard_normal(60)) / 3
GSADF = {"method": "bubbles.gsadf", "draws": 199}
pytestmark = pytest.mark.filterwarnings("ignore::clest.ClestWarning")


def spread(y):
    return y.std(ddof=1) / sqrt(len(y))


def generate(p, rng):
    return p["mu"] + rng.standard_normal(p["n"])


def analyse(sample, p, rng):
    return {"mu": {"estimate": np.mean(sample), "se": spread(sample)}}


def study(**more):
    job = {"method": "script.monte-carlo", "script": [generate, analyse], "truth": {"mu": "mu"}}
    return {**job, "parameters": {"mu": 2.0, "n": np.int64(100)}, **more}


def test_functions_bring_their_imports_and_helpers():
    summary = clest.run(study(replications=4000)).tables["summary"].set_index("statistic")
    assert abs(summary.value["sd"] - 0.1) < 4 * summary.mc_se["sd"]
    assert abs(summary.value["bias"]) < 4 * summary.mc_se["bias"]


def test_a_run_with_no_report_has_the_same_numbers():
    whole, bare = (clest.run(GSADF, data=pd.Series(SERIES), report=report) for report in (True, False))
    assert (bare.values, bare.report) == (whole.values, "")
    assert html.escape(bare.findings[0]) in bare._repr_html_()


def test_a_function_that_does_not_stand_alone_is_refused():
    def generate(p, rng):
        return OUTSIDE

    with pytest.raises(clest.InputError, match="generate uses OUTSIDE from outside"):
        clest.run(study(script=[generate, analyse]))

    def generate(p, rng, value=OUTSIDE):  # noqa: F811
        return value

    with pytest.raises(clest.InputError, match="generate uses OUTSIDE from outside"):
        clest.run(study(script=[generate, analyse]))


def test_a_script_gets_parameters_and_columns_as_they_were():
    def criterion(p, data, rng):
        assert (p["w"] * 2).tolist() == [[2, 4]] and p["rows"] * 2 == [1, 1]
        assert list(data["id"]) == ["01", None, "NA"] and list(data["code"]) == ["1.10", "1.1", "1"]
        assert data["y"][data["flag"]].tolist() == [1, -np.inf]
        return -np.inf if p["x"] == 0 else np.ma.masked if p["x"] == 1 else p["x"]

    frame = pd.DataFrame({"y": [1, -np.inf, 3], "id": ["01", None, "NA"], "code": ["1.10", "1.1", "1"]})
    frame["flag"] = [True, True, False]
    job = {"method": "script.search", "script": [criterion], "over": {"x": np.arange(4)}, "starts": 0}
    found = clest.run({**job, "parameters": {"w": np.array([[1.0, 2]]), "rows": [1]}}, frame)
    assert found.tables["estimates"].estimate[0] == 2
    assert found.tables["failures"]["count"].tolist() == [1, 1]
    with pytest.raises(clest.InputError, match="parameters.w has a key that is no string"):
        clest.run({**job, "parameters": {"w": {1: 5}}}, frame)


@pytest.mark.parametrize(
    ("index", "first"),
    [
        (pd.period_range("1990Q1", periods=60, freq="Q"), "1990Q1"),
        (pd.period_range("1990-01", periods=60, freq="M"), "1990-01"),
        (pd.date_range("2001-03-05", periods=60, freq="D", tz="Asia/Tokyo"), "2001-03-05"),
    ],
)
def test_a_frame_keeps_its_dates_and_every_digit(index, first):
    newest_first = pd.DataFrame({"price": SERIES}, index=index).iloc[::-1]
    found = clest.run(GSADF, data=newest_first)
    assert found.job["data"]["sha256"] == hashlib.sha256(SERIES.tobytes()).hexdigest()
    assert first in " ".join(found.findings)


def test_a_job_file_takes_data_and_changes(tmp_path):
    (tmp_path / "job.yaml").write_text("method: bubbles.gsadf\ndata: {file: absent.csv, column: y}\n")
    found = clest.run(tmp_path / "job.yaml", pd.Series(SERIES), set={"draws": 199}, out=tmp_path / "out")
    assert found.values == clest.run(GSADF, SERIES).values == clest.Result(tmp_path / "out").values


def test_text_columns_and_gaps_reach_a_regression():
    frame = pd.DataFrame({"g": ["a,b", 'c"d', "é"] * 20, "x": SERIES, "y": 2 * SERIES + np.tile([1, 5, 9], 20)})
    frame["y"] += np.sin(np.arange(60)) * 1e-6
    frame.loc[4, "x"] = np.nan
    found = clest.run({"method": "regression.fit", "formula": "y ~ x | g"}, frame)
    assert found.tables["estimates"].estimate[0] == pytest.approx(2, abs=1e-5)


def test_errors_and_warnings_are_pythons_own():
    with pytest.raises(clest.InputError, match="unknown key 'drows'. Did you mean 'draws'"):
        clest.run({**GSADF, "drows": 1}, SERIES)
    with pytest.raises(clest.UnreachableError):
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("CLEST_PATIENCE", "0")
            clest.status("some", cluster="http://127.0.0.1:1")
    with pytest.warns(clest.ClestWarning) as caught:
        clest.run(study(replications=20))
    assert [warning.message.code for warning in caught] == ["statistics-missing", "few-replications"]
    assert caught[0].filename == __file__


def test_a_failed_campaign_carries_its_finished_designs():
    with pytest.raises(clest.JobFailedError, match="n = 4") as failure:
        clest.run(failing_campaign())
    assert failure.value.partial.partial
    assert set(failure.value.partial.tables["summary"]["parameters.n"]) == {5}


def failing_campaign():
    def analyse(sample, p, rng):
        return {"mu" if p["n"] == 5 else "other": sample[0]}

    return study(script=[generate, analyse], outputs={"mu": ["estimate"]}, vary={"parameters.n": [5, 4]})


def test_a_notebook_gets_the_report():
    found = clest.run(GSADF, SERIES)
    assert html.escape(found.report) in found._repr_html_()
    assert "<svg" in found.report


def test_an_interrupt_stops_the_run_and_the_same_call_resumes(tmp_path, capsys):
    def saved():
        return set(tmp_path.glob(".clest/**/*.pieces-*"))

    def interrupt(before):
        while saved() <= before:
            time.sleep(0.1)
        os.kill(os.getpid(), signal.SIGINT)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    for _ in range(2):
        threading.Thread(target=interrupt, args=(saved(),), daemon=True).start()
        with pytest.raises(KeyboardInterrupt):
            clest.run(study(replications=10**9), out=tmp_path)

    # A run that was still going would have kept the folder locked.
    assert "Resumed" in capsys.readouterr().err


@pytest.mark.skipif("CLEST_CLUSTER" not in os.environ, reason="needs a cluster that runs scripts")
def test_a_cluster_gives_the_same_tables():
    job = clest.submit(study(name="from-python"))
    assert clest.status("from-python")["id"] == job
    pd.testing.assert_frame_equal(clest.wait(job).tables["summary"], clest.run(study()).tables["summary"])

    failing = clest.submit(failing_campaign())
    with pytest.raises(clest.JobFailedError) as failure:
        clest.wait(failing)
    assert failure.value.partial.tables["summary"].equals(clest.result(failing, partial=True).tables["summary"])
    assert clest.cancel(clest.submit(study(replications=10**9)))["state"] == "cancelled"
