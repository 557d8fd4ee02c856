"""The smaller methods, against R, SciPy, the literature and sums that can be done by eye."""

import itertools

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from analysis_support import factorial, run_r, thinned
from numpy.testing import assert_allclose

from flowlab import stats
from flowlab.stats import studentized_range

# Mean RPD on the 20 problems of Table 3 in doi:10.5829/idosi.ije.2015.28.07a.09.
VNS_SA = [0] * 7 + [.002, .013, .005, .010, .001, .011, .009, .010, .003, .0016, .004, .011, .014]
VNS_TS = [0] * 5 + [.011, 0, .010, .005, .018, .020, .013, .005, .017, .029, .007, .007, .026,
                    .020, .054]


def test_welch_gives_table_4_of_the_lot_streaming_paper():
    test = stats.welch(VNS_SA, VNS_TS)
    assert (round(test.difference, 5), round(test.lower_bound, 5)) == (0.00737, 0.00185)
    assert (round(test.t, 2), round(test.p_greater, 3), int(test.df)) == (2.28, 0.016, 24)


def test_welch_without_variance_gives_no_p():
    assert np.isnan(stats.welch([0.1 + 0.2, 0.3], [1, 1]).p)


@pytest.mark.parametrize("instances, decimals", [(12, 9), (12, 0), (70, 9)],
                         ids=["exact", "ties", "normal"])
def test_rank_tests_and_welch_against_r(instances, decimals):
    runs = factorial(3, instances, 1, algorithm=["a", "b", "c"]).round(decimals)
    values = runs["rpd"].to_numpy().reshape(instances, 3)
    theirs = run_r("""
        m <- matrix(d$rpd, ncol = 3, byrow = TRUE); f <- friedman.test(m)
        w <- lapply(list(2:1, c(3, 1), 3:2), function(i)
                    wilcox.test(m[, i[1]], m[, i[2]], paired = TRUE,
                                exact = nrow(m) < 50 && any(m != round(m))))
        t <- t.test(m[, 2], m[, 1])
        data.frame(x = c(f$statistic, f$p.value, sapply(w, `[[`, "statistic"),
                         p.adjust(sapply(w, `[[`, "p.value"), "holm"),
                         t$statistic, t$parameter, t$p.value))""", runs)
    v, _, p = zip(*(stats.wilcoxon(a, b) for a, b in itertools.combinations(values.T, 2)))
    assert_allclose([*stats.friedman(values)[:2], *v, *stats.holm(p),
                     *stats.welch(*values.T[:2])[1:4]], theirs["x"], rtol=1e-6)


def test_means_that_differ_by_rounding_are_ties():
    assert stats.wilcoxon([0.1 + 0.2] * 9, [0.3] * 9) == (0, 0, 1)
    assert np.isnan(stats.friedman([[0.1 + 0.2, 0.3]] * 9)[1])


@pytest.mark.parametrize("df", [1, 2, 7, 300, 1e6])
def test_the_range_of_two_means_is_students_t(df):
    q = np.array([0, 0.3, 2, 5, 9])
    assert_allclose(studentized_range.tail(q, 2, df), 2 * scipy.stats.t.sf(q / np.sqrt(2), df),
                    rtol=1e-7)


@pytest.mark.parametrize("means, df, q", [(3, 2, 8), (10, 30, 4), (100, 5, 9), (693, 5000, 7.5)])
def test_the_studentized_range_against_scipy(means, df, q):
    assert_allclose(studentized_range.tail(q, means, df),
                    scipy.stats.studentized_range.sf(q, means, df), rtol=1e-6)


def comparison_of(runs):
    design = stats.make_design(runs)
    return stats.tukey(design, stats.anova(design), "k")


@pytest.mark.parametrize("seed", range(8))
def test_levels_share_a_letter_exactly_if_they_do_not_differ(seed):
    comparison = comparison_of(thinned(factorial(seed, replicates=8, k=range(12)), seed, 0.4))
    letters = dict(zip(comparison.factor.levels, map(set, comparison.letters())))
    pairs = comparison.pairs()
    assert 0 < (pairs["p"] < 0.05).sum() < len(pairs)
    for a, b, p in zip(pairs["a"], pairs["b"], pairs["p"]):
        assert bool(letters[a] & letters[b]) == (p >= 0.05)
    assert "a" in comparison.letters()[np.argmin(comparison.means)]
    assert "a" in comparison.letters(higher=True)[np.argmax(comparison.means)]


@pytest.mark.parametrize("runs", [factorial(k=range(6)), thinned(factorial(k=range(3))),
                                  thinned(factorial(k=range(2)))])
def test_intervals_touch_at_the_significant_difference(runs):
    comparison = comparison_of(runs)
    halves, pairs = comparison.half_widths(), comparison.pairs()
    assert_allclose([a + b for a, b in itertools.combinations(halves, 2)],
                    pairs["upper"] - pairs["difference"])


def test_effect_sizes():
    # Means 2 and 6 and deviations of 1: sums of squares 16 and 4, on 1 and 2 degrees of freedom.
    runs = pd.DataFrame({"algorithm": list("aabb"), "rpd": [1.0, 3, 5, 7]})
    row = stats.anova(stats.make_design(runs)).table.iloc[0]
    assert_allclose([row["f"], row["partial_eta_sq"], row["omega_sq"]], [8, 16 / 20, 14 / 22])


def test_anderson_darling_rejects_what_is_not_normal():
    random = np.random.default_rng(1)
    sample = random.normal(size=200)
    assert_allclose(stats.anderson_darling(sample)[0], scipy.stats.anderson(sample).statistic)
    assert stats.anderson_darling(VNS_SA)[1] < 0.05
    assert stats.anderson_darling(random.exponential(size=100_000))[1] < 1e-20
    # Under normality p is uniform, which visits each of the four formulas.
    p = [stats.anderson_darling(random.normal(size=30))[1] for _ in range(2000)]
    assert_allclose(np.quantile(p, [0.05, 0.3, 0.7, 0.95]), [0.05, 0.3, 0.7, 0.95], atol=0.03)


def test_brown_forsythe_against_scipy():
    groups = np.repeat([0, 1, 2, 3], [9, 14, 20, 1])
    values = np.random.default_rng(2).normal(size=len(groups)) * (1 + groups)
    assert_allclose(stats.brown_forsythe(values, groups),
                    scipy.stats.levene(*(values[groups == group] for group in range(3))))


def test_signal_to_noise():
    runs = pd.DataFrame({"a": [1, 1, 2, 2] * 2, "b": [1, 2, 1, 2] * 2,
                         "rpd": [1, 10, 100, 1000, 7, 70, 700, 7000.0]})
    first = -10 * np.log10((1 + 49) / 2)
    table = stats.signal_to_noise(runs, ["a", "b"])
    assert_allclose(table["ratio"], first - np.array([10, 50, 20, 40]))
    assert list(table["best"]) == [True, False, True, False]
    assert_allclose(table[["delta", "rank"]], [[40, 1], [40, 1], [20, 2], [20, 2]])
    larger = stats.signal_to_noise(runs, ["a", "b"], higher=True)
    assert_allclose(larger["ratio"][0], -10 * np.log10((1 + 1 / 49) / 2) + 10)
    assert list(larger["best"]) == [False, True, False, True]


def test_topsis():
    # Both columns have length 5, so the rows lie at (0, 0.8), (0.6, 0) and (0.8, 0.6).
    values = [[0, 4], [3, 0], [4, 3]]
    far = np.hypot(0.2, 0.8)
    assert_allclose(stats.topsis(values), [0.5, far / (far + 0.6), 0.2 / 1.2])
    assert_allclose(stats.topsis(values, higher=[True, True]), 1 - stats.topsis(values))
    assert_allclose(stats.topsis(values, weights=[1, 0]), [1, 0.25, 0])


def test_node_statistics():
    runs = pd.DataFrame({"jobs": [9] * 5 + [7], "nodes": [1, 2, 3, 4, 100, 8],
                         "optimal": [True] * 4 + [False, True]})
    row = stats.node_statistics(runs, ["jobs"]).iloc[0]
    assert row[["jobs", "solved", "mean", "q1", "median", "q3", "outliers",
                "trimmed_mean"]].tolist() == [9, 4, 22, 2, 3, 4, 1, 2.5]
