#include <gtest/gtest.h>

#include <algorithm>

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/bounds/path_bound.hpp"
#include "flowlab/instances/builtin.hpp"
#include "flowlab/solvers/permutation/bound/child_bounds.hpp"
#include "flowlab/solvers/permutation/proof/rising_bound.hpp"
#include "tests/core/permutation/shops.hpp"
#include "tests/support/kernel_checks.hpp"

namespace flowlab::test {
namespace {

using namespace permutation;

double best_completion(const Instance& instance, Sequence order, int front, int back) {
  std::sort(order.begin() + front, order.begin() + back);
  double best = evaluate(instance, order).objective;
  while (std::next_permutation(order.begin() + front, order.begin() + back)) {
    best = std::min(best, evaluate(instance, order).objective);
  }
  return best;
}

/// Fixes jobs at random ends, and checks every child's bound on the way down.
template <class Time>
void expect_valid_bounds_on_a_dive(const Instance& instance, Random& random) {
  PathBound paths(instance);
  ChildBounds<Time> bounds(instance);
  while (paths.rounds() <= 32 && !paths.settled()) paths.run(1);
  if (random.chance(0.8)) bounds.use(paths.certificate());
  const Sequence order = random_sequence(instance.jobs, random);
  std::vector<int> position_of(order.size());
  for (int i = 0; i < instance.jobs; ++i) position_of[order[i]] = i;
  std::vector<Time> head(bounds.times().stride);
  std::vector<Time> tail = head;
  std::vector<Time> remaining = head;
  PartialOrder<Time> node{order.data(), position_of.data(), 0, instance.jobs, head.data(),
                          tail.data(),  remaining.data()};
  while (node.front < node.back) {
    for (int k = 0; k < instance.machines; ++k) {
      remaining[k] = 0;
      for (const Job job : node.free_jobs()) remaining[k] += bounds.times().work(job)[k];
    }
    const bool front = !bounds.two_ended() || random.chance(0.5);
    const End end = front ? End::front : End::back;
    const int position = front ? node.front : node.back - 1;
    std::vector<double> found(order.size());
    bounds.compute(node, end, found.data());
    for (int i = node.front; i < node.back; ++i) {
      Sequence child = order;
      std::swap(child[i], child[position]);
      ASSERT_LE(found[i - node.front],
                best_completion(instance, child, node.front + (front ? 1 : 0),
                                node.back - (front ? 0 : 1)));
    }
    extend_end(bounds.times(), node, end, order[position], front ? head.data() : tail.data());
    if (front) node.flowtime += head[instance.machines - 1];
    front ? ++node.front : --node.back;
  }
}

/// Runs `body` from a random order, so that no heuristic hides a fault of the tree.
Solution from_random_order(const Instance& instance, const std::function<void(Search&)>& body) {
  const auto begin = [&](Search& search) {
    const Sequence order = random_sequence(search.jobs(), search.random());
    search.offer(order, search.evaluator().objective(order));
    body(search);
  };
  return solve(instance, {.kind = Algorithm::Kind::exact, .run = begin}, {});
}

void search_whole_tree(Search& search) {
  const auto tree = make_tree_search(search);
  tree->restart(search.best_objective());
  while (!tree->exhausted()) tree->run(1e3);
}

void expect_honest(const Solution& solution, double optimum) {
  if (solution.optimal) {
    EXPECT_FALSE(improves(optimum, solution.score.objective));
  } else {
    EXPECT_LE(solution.lower_bound, optimum);
  }
}

}  // namespace

TEST(PermutationProofs, NoChildBoundExceedsItsBestCompletionEvenByRounding) {
  for (int seed = 0; seed < 1000; ++seed) {
    Random random(seed);
    const Instance instance = random_permutation_model(random, 1 + seed % 5, random.between(1, 5));
    SCOPED_TRACE(std::to_string(seed) + " " + describe(instance));
    with_time_type(instance, [&](auto time) {
      expect_valid_bounds_on_a_dive<decltype(time)>(instance, random);
    });
  }
}

TEST(PermutationProofs, AgreeWithEnumerationWhereverTheyStop) {
  int cut_short = 0;
  for (int seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const int jobs = seed % 10 == 0 ? 7 : random.between(1, 6);
    const Instance instance = random_permutation_model(random, jobs, random.between(1, 6));
    SCOPED_TRACE(std::to_string(seed) + " " + describe(instance));
    const double optimum = brute_force_optimum(instance);
    for (const Solution& whole : {from_random_order(instance, search_whole_tree),
                                  run(instance, "exact"), run(instance, "auto", iterations(1e4))}) {
      EXPECT_TRUE(whole.optimal);
      expect_honest(whole, optimum);
    }
    for (const double work : {0.0, 1e3, 1e4, 3e4, 1e5}) {
      const Solution part = from_random_order(instance, [&](Search& search) {
        auto tree = make_tree_search(search);
        const double root = tree->root_bound();
        search.prove_bound(root);
        RisingBound(search, std::move(tree), root).run(work);
      });
      expect_honest(part, optimum);
      cut_short += part.optimal ? 0 : 1;
    }
    expect_honest(run(instance, seed % 2 == 0 ? "exact" : "auto", iterations(1 + seed % 5)),
                  optimum);
  }
  EXPECT_GT(cut_short, 500);
}

TEST(PermutationProofs, VisitEveryChildOfANodeWithManyJobs) {
  // Only the last job can open a chain without setups, and its own makes it look the worst.
  Random random(1);
  Instance instance = uniform_instance(random, 70, 1, 1);
  for (Job previous = 0; previous < instance.jobs; ++previous) {
    for (Job next = 0; next < instance.jobs; ++next) {
      const bool chained = (previous + 1) % instance.jobs == next;
      instance.setups.set(0, previous, next, previous == next ? 0 : chained ? 0 : 100);
    }
  }
  instance.setups.set(0, 68, 69, 2);
  instance.setups.set(0, 0, 69, 0);
  instance.setups.set(0, 69, 69, 1);
  const Solution solution = from_random_order(instance, search_whole_tree);
  EXPECT_TRUE(solution.optimal);
  EXPECT_EQ(solution.order.front(), 69);
}

TEST(PermutationProofs, ACrewVisitsEachNodeOnceOnAnyThreads) {
  for (const char* name : {"ta014", "ta020"}) {
    const Instance instance = builtin_instance(name);
    const Solution optimum = run(instance, "exact");
    // Steps this short leave one member alone, and with the optimum known the tree is fixed.
    const auto nodes = [&](double step, int threads) {
      const auto search_all = [&](Search& search) {
        search.offer(optimum.order, optimum.score.objective);
        const auto tree = make_tree_search(search);
        tree->restart(search.best_objective());
        while (!tree->exhausted()) tree->run(step);
      };
      return solve(instance, {.kind = Algorithm::Kind::exact, .run = search_all},
                   {.threads = threads})
          .nodes;
    };
    const std::uint64_t alone = nodes(1e4, 1);
    EXPECT_GT(alone, 10'000) << name;
    EXPECT_EQ(nodes(1e7, 1), alone) << name;
    EXPECT_EQ(nodes(1e7, 3), alone) << name;
  }
}

TEST(PermutationProofs, ACrewFindsTheOptimumAlikeOnAnyThreads) {
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    Instance instance = uniform_instance(random, 10, 8, seed % 3 * 40);
    if (seed % 2 == 0) instance.problem.objective = Objective::flowtime;
    const auto in_long_steps = [](Search& search) {
      const Sequence order = identity_sequence(search.jobs());
      search.offer(order, search.evaluator().objective(order));
      const auto tree = make_tree_search(search);
      tree->restart(search.best_objective());
      while (!tree->exhausted()) tree->run(1e7);
    };
    const Algorithm crew{.kind = Algorithm::Kind::exact, .run = in_long_steps};
    const Solution one = solve(instance, crew, {});
    const Solution two = solve(instance, crew, {.threads = 2});
    EXPECT_EQ(std::tie(one.order, one.nodes), std::tie(two.order, two.nodes)) << seed;
    EXPECT_EQ(one.score.objective, run(instance, "exact").score.objective) << seed;
  }
}

TEST(PermutationProofs, ProvePublishedOptimaAlikeOnEveryInstructionSet) {
  std::uint64_t nodes = 0;
  on_every_instruction_set([&](const std::string& name) {
    const Solution solution = run(builtin_instance("ta014"), "exact");
    EXPECT_TRUE(solution.optimal) << name;
    EXPECT_EQ(solution.score.objective, 1377) << name;
    if (nodes == 0) nodes = solution.nodes;
    EXPECT_EQ(solution.nodes, nodes) << name;
  });
}

TEST(PermutationProofs, OutOfBudgetTheBoundRisesAndStaysBelowThePublishedOptimum) {
  const Instance instance = builtin_instance("ta021");
  const Solution early = run(instance, "exact", iterations(1));
  const Solution late = run(instance, "exact", iterations(300));
  EXPECT_FALSE(late.optimal);
  EXPECT_LT(early.lower_bound, late.lower_bound);
  EXPECT_LE(late.lower_bound, 2297);
}

}  // namespace flowlab::test
