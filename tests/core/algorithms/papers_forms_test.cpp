#include <gtest/gtest.h>

#include <set>

#include "flowlab/instances/load.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

/// The cheapest of all ways to cut the order into at most `lines` runs, each costed on its own.
double cheapest_cutting(Instance instance, SequenceView order, int lines) {
  instance.due_date->lines = 1;
  double least = evaluate(instance, order).objective;
  for (std::size_t cut = 1; lines > 1 && cut < order.size(); ++cut) {
    least = std::min(least, evaluate(instance, order.first(cut)).objective +
                                cheapest_cutting(instance, order.subspan(cut), lines - 1));
  }
  return least;
}

}  // namespace

TEST(PapersForms, IgDecidesAlikeWithoutAcceleration) {
  Random random(1);
  Instance instance = uniform_instance(random, 25, 4, 50);
  instance.problem = {Shop::no_wait, Objective::flowtime, Curve::parse("learn-forget")};
  Settings settings = {{"init", "neh"}, {"rebuild", "dr"}};
  const Solution fast = run(instance, "ig", iterations(20), settings);
  settings.insert({{"accelerate_neh", "false"}, {"accelerate_dr", "false"}});
  const Solution slow = run(instance, "ig", iterations(20), settings);
  EXPECT_EQ(slow.order, fast.order);
  EXPECT_TRUE(agree(slow.initial, fast.initial));
}

TEST(PapersForms, SaCanStartFromRandomOrders) {
  Random random(2);
  const Instance instance = uniform_instance(random, 20, 3, 99);
  const auto starts = [&](const char* init) {
    std::set<double> values;
    for (int seed = 1; seed <= 5; ++seed) {
      const Settings settings = {{"init", init}, {"population", "5"}};
      values.insert(run(instance, "sa", iterations(1), settings, seed).initial);
    }
    return values.size();
  };
  EXPECT_EQ(starts("greedy"), 1);
  EXPECT_EQ(starts("random"), 5);
}

TEST(PapersForms, FreeLinesAreCutWhereThatIsCheapest) {
  Instance instance = load_instance(fixture("instances/unequal_lines.json")).instance;
  EXPECT_NEAR(run(instance, "exact").score.objective, 745.65, 0.005);
  instance.due_date->free_lines = true;
  const Solution best = run(instance, "exact");
  EXPECT_TRUE(best.optimal);
  EXPECT_NEAR(best.score.objective, 740.06, 0.005);
  for (const char* method : {"auto", "ga", "lca"}) {
    EXPECT_NEAR(run(instance, method, iterations(30)).score.objective, 740.06, 0.005) << method;
  }

  Random random(3);
  for (int trial = 0; trial < 60; ++trial) {
    instance.due_date->lines = random.between(1, 7);
    instance.due_date->due = random.between(1, 10);
    Sequence order = identity_sequence(6);
    random.shuffle(order);
    order.resize(random.between(1, 6));
    EXPECT_PRED2(agree, evaluate(instance, order).objective,
                 cheapest_cutting(instance, order, instance.due_date->lines));
  }
}

}  // namespace flowlab::test
