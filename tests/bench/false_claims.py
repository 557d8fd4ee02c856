"""How often a report claims what is not so, in simulated experiments on 30 instances."""

import itertools
import sys

from figures import ROOT, print_at_most, print_figure

sys.path[:0] = [str(ROOT / "analysis"), str(ROOT / "tests" / "analysis")]

DESIGNS = list(itertools.product([2, 3, 5, 8], [1, 5, 10]))  # algorithms, replicates


def main(trials):
    import numpy as np
    import simulation

    random = np.random.default_rng(1)
    for shape in simulation.SHAPES:
        paired = np.zeros((len(DESIGNS), trials))
        others = []
        for (row, design), trial in itertools.product(enumerate(DESIGNS), range(trials)):
            runs = simulation.equal_algorithms(random, *design, shape)
            paired[row, trial] = simulation.claims_a_difference(runs)
            if trial % 12 == 0:
                others.append([*(simulation.anova_p(runs)[["set", "algorithm"]] < 0.05),
                               simulation.tukey_claims_a_difference(runs)])
        split, anova, tukey = 100 * np.mean(others, axis=0)
        by_count = 100 * paired.reshape(4, -1).mean(axis=1)
        print_at_most(f"False claims, {shape} effects", 100 * paired.mean(), "%", 7)
        print_at_most("  with the worst number of algorithms", by_count.max(), "%", 7)
        print_at_most("  of a meaningless set", split, "%", 7)
        print_figure("  by the F test over instances", anova, "%")
        print_figure("  by Tukey's test", tukey, "%")

    found = []
    for _ in range(trials // 2):
        runs = simulation.with_a_lead(simulation.equal_algorithms(random, 2, 5, "exponential"), 0.8)
        found.append([verdict.significant and verdict.best == 0 for verdict in (
            simulation.compared(each).verdict()
            for each in (runs, simulation.with_weak_rivals(random, runs, 5)))])
    alone, among = 100 * np.mean(found, axis=0)
    print_figure("A true lead is found", alone, "%")
    print_figure("  with five weak rivals", among, "%")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
