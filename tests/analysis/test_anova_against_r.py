"""The ANOVA and Tukey's test against R's nested lm fits and TukeyHSD."""

import numpy as np
import pandas as pd
import pytest
from analysis_support import factorial, nested, run_r, thinned
from numpy.testing import assert_allclose

from flowlab import stats

CROSSED = {name: name for name in ["algorithm", "k", "rebuild", "algorithm:k",
                                   "algorithm:rebuild", "k:rebuild", "instance"]}
# Our name for each term, and R's.
NESTED = {
    "algorithm": "algorithm", "k": "algorithm:k", "local_search": "algorithm:local_search",
    "depth": "algorithm:local_search:depth", "budget": "algorithm:budget",
    "instance": "instance"}
NESTED_PAIRS = {
    "k:local_search": "algorithm:k:local_search", "k:depth": "algorithm:k:local_search:depth",
    "k:budget": "algorithm:k:budget", "local_search:budget": "algorithm:local_search:budget",
    "depth:budget": "algorithm:local_search:depth:budget"}


def r_type_two(runs, terms):
    """Each term's drop in the residual sum of squares, after all that do not contain it."""
    listed = ", ".join(f'"{term}"' for term in terms.values())
    table = run_r(f"""
        terms <- c({listed})
        parts <- strsplit(terms, ":")
        cell <- lapply(parts, function(p) interaction(d[p], drop = TRUE))
        fit <- function(keep) lm(reformulate(c("1", sprintf("cell[[%d]]", which(keep))), "d$rpd"))
        full <- fit(rep(TRUE, length(terms)))
        rows <- lapply(seq_along(terms), function(i) {{
          keep <- !sapply(parts, function(p) all(parts[[i]] %in% p))
          small <- fit(keep); large <- fit(replace(keep, i, TRUE))
          c(df.residual(small) - df.residual(large), deviance(small) - deviance(large)) }})
        t <- data.frame(do.call(rbind, c(rows, list(c(df.residual(full), deviance(full))))))
        names(t) <- c("df", "sum_sq")
        t$f <- t$sum_sq / t$df / sigma(full)^2
        t$p <- pf(t$f, t$df, df.residual(full), lower.tail = FALSE)
        t""", runs)
    return table.set_axis([*terms, "residual"])


def assert_same_anova(runs, terms, interactions, factors=None):
    ours = stats.anova(stats.make_design(runs, factors=factors), interactions).table
    ours = ours.set_index("term")
    theirs = r_type_two(runs, terms)
    theirs = theirs[theirs["df"] > 0]
    assert sorted(ours.index) == sorted(theirs.index)
    ours = ours.loc[theirs.index]
    assert list(ours["df"]) == list(theirs["df"])
    assert_allclose(ours["sum_sq"], theirs["sum_sq"], rtol=1e-6)
    assert_allclose(ours[["f", "p"]][:-1], theirs[["f", "p"]][:-1], rtol=1e-6)


def crossed(seed=1, instances=6):
    return factorial(seed, instances, algorithm=["a", "b", "c"], k=[2, 4, 10], rebuild=["x", "y"])


@pytest.mark.parametrize("runs", [
    crossed(),
    thinned(crossed(2)),
    thinned(crossed(3, instances=120), share=0.4),
    crossed(4).query("not (algorithm == 'a' and k == 4) and not (k == 2 and rebuild == 'y')"),
    crossed(5).query("algorithm != 'c' or replicate == 1"),
], ids=["balanced", "unbalanced", "many-blocks", "empty-cells", "one-replicate"])
def test_crossed_designs(runs):
    assert_same_anova(runs, CROSSED, 2, factors=["algorithm", "k", "rebuild"])


def test_a_large_offset_costs_no_digits():
    runs = thinned(crossed())
    shifted = runs.assign(rpd=runs["rpd"] + 1e7 * pd.factorize(runs["instance"])[0])
    tables = [stats.anova(stats.make_design(data)).table.query("term != 'instance'")
              for data in (runs, shifted)]
    assert_allclose(tables[1]["sum_sq"], tables[0]["sum_sq"], rtol=1e-6)


@pytest.mark.parametrize("runs", [nested(), thinned(nested(7))], ids=["complete", "unbalanced"])
def test_parameters_nested_two_deep(runs):
    runs = runs.query("algorithm != 'ga'")
    assert_same_anova(runs, NESTED, 1)
    assert_same_anova(runs, {**NESTED, **NESTED_PAIRS}, 2)


def test_budget_is_crossed_with_the_algorithms_that_have_one():
    runs = thinned(nested(3))
    ours = stats.anova(stats.make_design(runs, factors=["algorithm", "budget"]), 2).table
    theirs = run_r("""
        t <- anova(lm(rpd ~ instance + algorithm + budget + algorithm:budget, d))
        data.frame(df = t$Df, sum_sq = t$`Sum Sq`)[-1, ]""", runs)
    ours = ours.query("term != 'instance'")
    assert list(ours["term"]) == ["algorithm", "budget", "algorithm:budget", "residual"]
    assert list(ours["df"]) == list(theirs["df"]) and list(ours["df"][:3]) == [2, 1, 1]
    assert_allclose(ours["sum_sq"], theirs["sum_sq"], rtol=1e-6)


def test_instances_are_nested_in_their_size():
    runs = thinned(factorial(algorithm=["a", "b", "c"]))
    runs["jobs"] = np.where(runs["instance"] < "i3", 20, 50)
    terms = {"algorithm": "algorithm", "jobs": "jobs", "algorithm:jobs": "algorithm:jobs",
             "instance": "jobs:instance"}
    assert_same_anova(runs, terms, 2, factors=["algorithm", "jobs"])


def test_a_half_fraction_has_aliased_terms():
    runs = thinned(factorial(a=[0, 1], b=[0, 1], c=[0, 1]).query("(a + b + c) % 2 == 0"))
    assert_same_anova(runs, {name: name for name in ["a", "b", "c", "instance"]}, None)
    fit = stats.anova(stats.make_design(runs), 2)
    assert list(fit.table["term"]) == ["instance", "residual"]
    assert "a cannot be tested" in fit.notes[0]


@pytest.mark.parametrize("runs", [crossed(), thinned(crossed(2))], ids=["balanced", "unbalanced"])
@pytest.mark.parametrize("name", ["algorithm", "rebuild"])
def test_tukey_is_tukeyhsd(runs, name):
    design = stats.make_design(runs)
    ours = stats.tukey(design, stats.anova(design, 2), name).pairs()
    theirs = run_r(f"""
        fit <- aov(rpd ~ {name} + instance + (algorithm + k + rebuild)^2, d)
        t <- TukeyHSD(fit, "{name}")[[1]]
        data.frame(pair = rownames(t), t)""", runs)
    assert list(ours["b"] + "-" + ours["a"]) == list(theirs["pair"])
    assert_allclose(ours[["difference", "lower", "upper"]], theirs[["diff", "lwr", "upr"]],
                    rtol=0, atol=1e-6)
    assert_allclose(ours["p"], theirs["p.adj"], rtol=0, atol=1e-6)


def test_tukey_compares_a_nested_factor_where_it_applies():
    runs = thinned(nested()).query("budget != 'time_factor=60' and local_search != 'vnd'")
    design = stats.make_design(runs, factors=["k"])
    ours = stats.tukey(design, stats.anova(design), "k").pairs()
    theirs = run_r("""
        fit <- lm(rpd ~ instance + algorithm / k, d)
        ig <- droplevels(d[d$algorithm == "ig", ])
        m <- tapply(ig$rpd, ig$k, mean); n <- table(ig$k); a <- c(1, 1, 2); b <- c(2, 3, 3)
        unit <- sigma(fit) * sqrt(as.vector(1 / n[a] + 1 / n[b]) / 2)
        data.frame(upper = m[b] - m[a] + qtukey(0.95, 3, fit$df.residual) * unit,
                   p = ptukey(abs(m[b] - m[a]) / unit, 3, fit$df.residual, lower.tail = FALSE))
        """, runs)
    assert_allclose(ours[["upper", "p"]], theirs, rtol=0, atol=1e-6)


def test_adjusted_means_are_the_linear_models():
    runs = thinned(crossed(6), share=0.5)
    design = stats.make_design(runs)
    ours = stats.tukey(design, stats.anova(design, 1), "algorithm", adjusted=True).pairs()[:2]
    theirs = run_r("""
        fit <- lm(rpd ~ algorithm + instance + k + rebuild, d)
        t <- coef(summary(fit))[2:3, ]
        data.frame(difference = t[, 1],
                   upper = t[, 1] + qtukey(0.95, 3, fit$df.residual) * t[, 2] / sqrt(2))""", runs)
    assert_allclose(ours[["difference", "upper"]], theirs, rtol=0, atol=1e-6)
