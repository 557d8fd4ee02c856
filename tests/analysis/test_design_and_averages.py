"""Which runs and columns count, and what they are measured against."""

import numpy as np
import pandas as pd
import pytest
from analysis_support import factorial, nested
from numpy.testing import assert_allclose

import flowlab
from flowlab import stats


def factors_of(runs, **options):
    design = stats.make_design(runs, **options)
    return {factor.name: (factor.levels, factor.within) for factor in design.factors}


def ours(*parts):
    """As from a results file, whose unknown columns are all parameters."""
    runs = pd.concat(parts, ignore_index=True)
    return runs.assign(run_id=runs.index.astype(str), problem_key=runs["instance"])


def test_parameters_are_nested_where_they_exist():
    found = factors_of(nested())
    assert found["k"] == (["2", "3", "4"], ("algorithm",))
    assert found["depth"] == (["2", "6"], ("algorithm", "local_search"))
    assert found["budget"] == (["time_factor=30", "time_factor=60"], ("algorithm",))


def test_a_nested_factor_brings_its_parents():
    assert list(factors_of(nested(), factors=["depth"])) == ["algorithm", "local_search", "depth"]


def test_another_algorithms_default_is_not_a_level():
    runs = ours(factorial(algorithm=["ig"], k=[3, 5]), factorial(algorithm=["ig-rs"], k=[3]))
    design = stats.make_design(runs)
    assert set(design.runs["algorithm"][design.factor("k").applies]) == {"ig"}


def test_algorithms_with_levels_of_their_own_get_a_factor_each():
    runs = ours(factorial(algorithm=["ga"], population=[50, 100]),
                factorial(algorithm=["sa"], population=[5, 50]))
    assert factors_of(runs) == {
        "algorithm": (["ga", "sa"], ()), "population (ga)": (["50", "100"], ("algorithm",)),
        "population (sa)": (["5", "50"], ("algorithm",))}


def test_labels_tell_blocks_of_one_algorithm_apart():
    runs = ours(factorial(algorithm=["ig"], label=["light"], k=[2]),
                factorial(algorithm=["ig"], label=["heavy"], k=[8]))
    assert factors_of(runs) == {"algorithm": (["heavy", "light"], ())}


def test_defaults_by_size_are_no_factor():
    runs = ours(factorial(algorithm=["ga", "sa"]))
    runs["population"] = np.where(runs["instance"] < "i3", 50, 100)
    assert list(factors_of(runs)) == ["algorithm"]


def test_other_peoples_measurements_and_counters_are_no_factors():
    runs = factorial(method=["x", "y"]).rename(columns={"replicate": "trial"})
    runs["memory"] = np.random.default_rng(1).integers(100, 200, len(runs))
    assert list(factors_of(runs)) == ["method"]


def test_factors_that_change_together_are_one():
    runs = factorial(k=[1, 2, 3])
    design = stats.make_design(runs.assign(depth=runs["k"] * 2))
    assert [factor.name for factor in design.factors] == ["k"]
    assert "depth always changes together with k" in design.notes[0]


def test_arpd_averages_replicates_first_and_counts_failures():
    runs = pd.DataFrame({
        "instance": list("aaabbb"), "algorithm": "ig", "rpd": [1, 2, 3, 10, 0, 99.0],
        "status": ["ok"] * 4 + ["crashed", "ok"], "in_design": [True] * 5 + [False]})
    assert flowlab.arpd(runs, ["algorithm"]).to_dict("records") == [
        {"algorithm": "ig", "mean": 6, "instances": 2, "runs": 4, "failed": 1}]


@pytest.fixture
def budgets():
    return pd.DataFrame([
        ("neh", "none", 132, np.nan, True), ("ig", "seconds=1", 110, np.nan, True),
        ("ig", "seconds=1", 130, 80, True), ("ig", "seconds=2", 100, 88, True),
        ("ig", "seconds=2", 120, np.nan, True), ("old", "seconds=2", 96, np.nan, False)],
        columns=["algorithm", "budget", "objective", "lower_bound", "in_design"]).assign(
            instance="a", constructive=[True] + [False] * 5)


@pytest.mark.parametrize("reference, by, expected", [
    ("best", [], [96, 96]), ("best", ["budget"], [110, 100]), ("best-mean", [], [110, 110]),
    ("best-mean", ["budget"], [120, 110]), ("bound", [], [88, 88])])
def test_references(budgets, reference, by, expected):
    table = flowlab.arpd(flowlab.with_reference(budgets, reference, by), ["algorithm", "budget"])
    assert list(table["budget"]) == ["seconds=1", "seconds=2"] * 2
    assert_allclose(table["mean"], 100 * (np.array([120, 110, 132, 132]) / (expected * 2) - 1),
                    atol=1e-12)


def test_a_heuristic_shown_under_every_budget_counts_once(budgets):
    runs = flowlab.with_reference(budgets, "best-mean", ["budget"])
    design = stats.make_design(runs)
    assert_allclose(design.values[design.runs["algorithm"] == "neh"], [(10 + 20) / 2])
    assert list(flowlab.arpd(runs, ["algorithm"])["runs"]) == [4, 1]


def test_spreading_twice_adds_nothing(budgets):
    budgets.loc[5, "budget"] = "none"
    once = flowlab.spread_over_budgets(budgets)
    assert len(flowlab.spread_over_budgets(once)) == len(once) == 8


def test_each_problem_has_its_own_reference():
    runs = pd.DataFrame({"instance": "a", "learning": ["none", "none", "power", "power"],
                         "objective": [100, 110, 50, 60], "published": [80, 80, np.nan, np.nan]})
    assert_allclose(flowlab.with_reference(runs)["rpd"], [25, 37.5, 0, 20])


def test_a_reference_of_zero_gives_no_deviation():
    runs = pd.DataFrame({"instance": "a", "objective": [0, 3]})
    assert flowlab.with_reference(runs)["rpd"].isna().all()
