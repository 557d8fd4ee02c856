#include "flowlab/search/search.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "flowlab/algorithms/registry.hpp"
#include "flowlab/model/input_error.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

Instance small_instance() {
  Random random(1);
  return uniform_instance(random, 30, 5);
}

Solution run_body(const std::function<void(Search&)>& body, const SolveOptions& options = {}) {
  return solve(small_instance(), {.name = "test", .run = body}, options);
}

double offer_identity(Search& search) {
  const Sequence order = identity_sequence(search.jobs());
  search.offer(order, evaluate(search.instance(), order).objective);
  return search.best_objective();
}

}  // namespace

TEST(Search, RefusesToReportWhatTheReferenceContradicts) {
  EXPECT_THROW(run_body([](Search& /*search*/) {}), std::logic_error);
  EXPECT_THROW(run_body([](Search& search) { search.offer(Sequence(30, 0), 1); }),
               std::logic_error);
  EXPECT_THROW(
      run_body([](Search& search) { search.offer(search.best(), offer_identity(search) - 1); }),
      std::logic_error);
  EXPECT_THROW(run_body([](Search& search) { search.prove_bound(offer_identity(search) + 1); }),
               std::logic_error);
}

TEST(Search, IsOptimalOnlyOnceTheBoundMeetsTheOrder) {
  const Solution unbounded = run_body(offer_identity);
  EXPECT_TRUE(std::isnan(unbounded.lower_bound) && std::isnan(unbounded.initial));
  EXPECT_FALSE(unbounded.optimal);
  const Solution open =
      run_body([](Search& search) { search.prove_bound(offer_identity(search) - 0.001); });
  EXPECT_FALSE(open.optimal);
  EXPECT_EQ(open.lower_bound, open.score.objective - 0.001);
  const Solution closed = run_body([](Search& search) {
    search.prove_bound(offer_identity(search));
    EXPECT_FALSE(search.next_iteration());
  });
  EXPECT_TRUE(closed.optimal);
}

TEST(Search, AReplayGetsTheSameAnswersFromTheClock) {
  std::vector<double> seen;
  const auto body = [&](Search& search) {
    offer_identity(search);
    seen.clear();
    for (bool early = true; search.next_iteration();) {
      early = early && !search.has_used(0.001);
      seen.push_back(early ? -1 : search.progress());
    }
  };
  SolveOptions options{.budget = seconds(0.004)};
  const Solution original = run_body(body, options);
  EXPECT_GE(original.cpu_seconds, 0.004);
  const auto first = seen;
  options.replay = original.clock_log;
  EXPECT_EQ(run_body(body, options).iterations, original.iterations);
  EXPECT_TRUE(seen == first);
}

TEST(Search, ATraceIsBoundedAndKeepsItsEnds) {
  const auto body = [](Search& search) {
    for (int i = 0; i < 1000; ++i) search.offer(identity_sequence(search.jobs()), 1e6 - i);
    offer_identity(search);
  };
  for (const int points : {2, 3, 10, 64}) {
    const Solution solution = run_body(body, {.trace_points = points});
    EXPECT_LE(std::ssize(solution.trace), points);
    EXPECT_GE(std::ssize(solution.trace), points / 2);
    EXPECT_EQ(solution.trace.front().objective, 1e6);
    EXPECT_EQ(solution.trace.back().objective, solution.score.objective);
  }
}

TEST(Budget, ATimeFactorIsHalfOfNTimesMInMilliseconds) {
  EXPECT_EQ(Budget::parse("time_factor=30").cpu_seconds(500, 20), 150);
  EXPECT_EQ(Budget::make("seconds", 0.25).text(), "seconds=0.25");
  EXPECT_THROW(Budget::make("iterations", 1.5), InputError);
  EXPECT_THROW(Budget::make("seconds", 0), InputError);
  EXPECT_EQ(effective_budget(find_algorithm("ig"), {}).text(), "time_factor=30");
  EXPECT_EQ(effective_budget(find_algorithm("neh"), seconds(1)).text(), "none");
}

TEST(Parameters, EqualSettingsHaveEqualTexts) {
  const Shape shape = small_instance().shape();
  const Algorithm& ig = find_algorithm("IG");
  EXPECT_EQ(configure(ig, {{"K", " 5.0"}, {"temperature", ".50"}, {"init", "ISC"}}, shape).values(),
            configure(ig, {}, shape).values());
  EXPECT_FALSE(configure(ig, {{"local_search", "none"}, {"depth", "3"}}, shape).has("depth"));
  for (const Settings& wrong : std::vector<Settings>{{{"k", "0"}},
                                                     {{"k", "2.5"}},
                                                     {{"kk", "2"}},
                                                     {{"init", "x"}},
                                                     {{"temperature", "nan"}}}) {
    EXPECT_THROW(configure(ig, wrong, shape), InputError);
  }
}

TEST(Random, ASeedMeansTheSameNumbersInEveryRelease) {
  Random random(42, 3);
  const std::vector<int> drawn = {random.below(1000), random.below(1000), random.between(5, 9)};
  EXPECT_EQ(drawn, (std::vector<int>{159, 253, 6}));
}

}  // namespace flowlab::test
