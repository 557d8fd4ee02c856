// Each heuristic against its definition, written out plainly over the reference evaluator.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "flowlab/algorithms/constructive/lookahead.hpp"
#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/model/due_date.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

using Orders = std::vector<Sequence>;

Sequence first_best(const Instance& instance, const Orders& orders) {
  Candidate best{{}, std::numeric_limits<double>::infinity()};
  for (const Sequence& order : orders) {
    const double objective = evaluate(instance, order).objective;
    if (improves(objective, best.objective)) best = {order, objective};
  }
  return best.order;
}

void add_insertions(Sequence order, Job job, Orders& orders) {
  std::erase(order, job);
  for (int slot = 0; slot <= std::ssize(order); ++slot) {
    orders.push_back(order);
    orders.back().insert(orders.back().begin() + slot, job);
  }
}

void add_swaps(const Sequence& order, int position, Orders& orders) {
  for (int other = position + 1; other < std::ssize(order); ++other) {
    orders.push_back(order);
    std::swap(orders.back()[position], orders.back()[other]);
  }
}

Sequence jobs_not_in(const Sequence& order, int jobs) {
  Sequence waiting = identity_sequence(jobs);
  for (const Job job : order) std::erase(waiting, job);
  return waiting;
}

/// The best of all ways to append `width` jobs.
Sequence best_extension(const Instance& instance, const Sequence& order, int width) {
  Orders orders{order};
  for (int added = 0; added < width; ++added) {
    Orders longer;
    for (const Sequence& shorter : orders) {
      for (const Job job : jobs_not_in(shorter, instance.jobs)) {
        longer.push_back(shorter);
        longer.back().push_back(job);
      }
    }
    orders = longer;
  }
  return first_best(instance, orders);
}

Sequence plain_trips(const Instance& instance, Sequence order) {
  while (instance.jobs - std::ssize(order) > 3) {
    order.push_back(best_extension(instance, order, 3)[order.size()]);
  }
  return best_extension(instance, order, instance.jobs - static_cast<int>(order.size()));
}

Sequence plain_best_insertion(const Instance& instance, Sequence order) {
  while (std::ssize(order) < instance.jobs) {
    Orders orders;
    for (const Job job : jobs_not_in(order, instance.jobs)) add_insertions(order, job, orders);
    order = first_best(instance, orders);
  }
  return order;
}

Sequence after_reinsertions(const Instance& instance, const Sequence& seed) {
  Sequence order = seed;
  for (const Job job : seed) {
    Orders orders{order};
    add_insertions(order, job, orders);
    order = first_best(instance, orders);
  }
  return order;
}

Sequence after_both_passes(const Instance& instance, const Sequence& seed) {
  Sequence order = after_reinsertions(instance, seed);
  for (int position = 0; position < instance.jobs; ++position) {
    Orders orders{order};
    add_swaps(order, position, orders);
    order = first_best(instance, orders);
  }
  return order;
}

Sequence shortest_first(const Instance& instance) {
  return sorted_jobs(instance.jobs, [&](Job job) { return instance.total_time(job); });
}

void on_random_models(const std::function<void(const Instance&)>& check) {
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    const Instance instance = random_model(random, 1 + seed % 8, random.between(1, 5));
    SCOPED_TRACE(std::to_string(seed) + ": " + describe(instance));
    check(instance);
  }
}

}  // namespace

TEST(Constructive, BihAndWyTryEveryJobInEverySlot) {
  on_random_models([](const Instance& instance) {
    EXPECT_EQ(run(instance, "bih").order, plain_best_insertion(instance, {}));
    EXPECT_EQ(run(instance, "wy").order,
              plain_best_insertion(instance, {shortest_first(instance).front()}));
  });
}

TEST(Constructive, FlMakesTheBestSwapAfterEachInsertion) {
  on_random_models([](const Instance& instance) {
    Sequence order;
    for (const Job job : shortest_first(instance)) {
      Orders orders;
      add_insertions(order, job, orders);
      order = first_best(instance, orders);
      orders = {order};
      for (int position = 0; position < std::ssize(order); ++position) {
        add_swaps(order, position, orders);
      }
      order = first_best(instance, orders);
    }
    EXPECT_EQ(run(instance, "fl").order, order);
  });
}

TEST(Constructive, RzReinsertsEachJobOfTheBestWeightedSort) {
  on_random_models([](const Instance& instance) {
    const int m = instance.machines;
    Orders seeds;
    for (int k = 1; k <= m; ++k) {
      seeds.push_back(sorted_jobs(instance.jobs, [&](Job job) {
        double sum = 0;
        for (int i = k; i <= m; ++i) sum += (m - i + 1) * instance.time(job, i - 1);
        return sum;
      }));
    }
    EXPECT_EQ(run(instance, "rz").order, after_reinsertions(instance, first_best(instance, seeds)));
  });
}

TEST(Constructive, PrunedTriplesAndQuartetsAreThoseOfTheFullScan) {
  on_random_models([](const Instance& instance) {
    const Sequence trips = plain_trips(instance, {});
    EXPECT_EQ(run(instance, "trips").order, trips);
    EXPECT_EQ(run(instance, "trips-m").order, after_both_passes(instance, trips));
    Sequence opening;
    if (instance.jobs >= 4) {
      opening = best_extension(instance, {}, 4);
      opening.resize(2);
    }
    EXPECT_EQ(run(instance, "quarts").order,
              after_both_passes(instance, plain_trips(instance, opening)));
  });
}

TEST(Constructive, TheLookaheadScoresFewOfTheQuartets) {
  for (const Shop shop : {Shop::permutation, Shop::no_wait}) {
    Random random(1);
    Instance instance = uniform_instance(random, 40, 5, 49);
    instance.problem = {shop, Objective::flowtime};
    Lookahead lookahead(instance);
    lookahead.best_jobs({}, identity_sequence(40), 4);
    EXPECT_LT(lookahead.evaluations(), 40 * 39 * 38 * 37 / 20);
  }
}

TEST(Constructive, AssignmentMinimisesTheSumOfPositionCosts) {
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    Instance instance = uniform_instance(random, 6, 2);
    instance.problem = {Shop::no_wait, Objective::due_date_cost, Curve::parse("power:a=-0.3")};
    instance.due_date = {4, 8, 2, 1, 2, 2, uniform_instance(random, 6, 2).processing};
    const auto surrogate = [&](const Sequence& order) {
      double sum = 0;
      for (int i = 0; i < 12; ++i) {
        const Job job = order[i / 2];
        const int k = i % 2;
        const int r = i / 2 % 3 + 1;
        const double weight = position_weight(*instance.due_date, std::max(r - 1 + k, 1), 3);
        const double load = instance.due_date->resource_cost[2 * job + k] * instance.time(job, k);
        sum += std::cbrt(weight * std::pow(load * std::pow(r, -0.3), 2));
      }
      return sum;
    };
    const double found = surrogate(run(instance, "assignment").order);
    Sequence order = identity_sequence(6);
    do {
      ASSERT_LE(found, surrogate(order) * (1 + 1e-12));
    } while (std::next_permutation(order.begin(), order.end()));
  }
}

}  // namespace flowlab::test
