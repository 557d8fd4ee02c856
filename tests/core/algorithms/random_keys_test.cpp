#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "flowlab/algorithms/random_keys/empires.hpp"
#include "flowlab/algorithms/random_keys/flight.hpp"
#include "flowlab/algorithms/random_keys/league.hpp"
#include "tests/support/kernel_checks.hpp"

namespace flowlab::test {
namespace {

std::vector<KeyPoint> points_worth(const std::vector<double>& objectives) {
  std::vector<KeyPoint> points(objectives.size());
  for (std::size_t i = 0; i < points.size(); ++i) points[i].objective = objectives[i];
  return points;
}

}  // namespace

TEST(RandomKeys, StandForTheirAscendingOrder) {
  Sequence order;
  decode_keys({0.7, 0.1, 0.7, 0.3, 1, 0}, order);
  EXPECT_EQ(order, (Sequence{5, 1, 3, 0, 2, 4}));
  Random random(1);
  for (const double width : {1.0, 1e-3, 1e-6, 1e-14, 0.0}) {
    for (const int jobs : {1, 2, 3, 8, 9, 31, 32, 33, 64, 100, 129, 256, 500, 600, 5000}) {
      Keys keys(jobs);
      for (double& key : keys)
        key = random.chance(0.1) ? random.unit() : 0.5 + width * random.unit() / 2;
      keys[random.below(jobs)] = 0;
      keys[random.below(jobs)] = keys.back() = 1;
      on_every_instruction_set([&](const std::string& name) {
        decode_keys(keys, order);
        EXPECT_EQ(order, sorted_jobs(jobs, [&](Job job) { return keys[job]; })) << name;
      });
    }
  }
  EXPECT_EQ(reflected(-0.25), 0.25);
  EXPECT_EQ(reflected(1.25), 0.75);
  EXPECT_EQ(reflected(2.25), 0.25);
}

TEST(Pso, AParticleKeepsSomeVelocityAndIsPulledToBothBests) {
  Random random(1);
  Random same = random;
  Keys keys = {0.5, 0.1};
  Keys velocity = {0.1, 0.9};
  ParticleRule{0.7, 1, 2, 0.5}.fly(keys, velocity, {0.4, 0.9}, {0.6, 0.9}, random);
  const double own = same.unit();
  EXPECT_NEAR(velocity[0], 0.07 - 0.1 * own + 0.2 * same.unit(), 1e-12);
  EXPECT_EQ(keys[0], 0.5 + velocity[0]);
  EXPECT_EQ(velocity[1], 0.5);
}

TEST(Pso, EveryInstructionSetDrawsAndRoundsAsThePlainRule) {
  const ParticleRule rule{0.7, 1.5, 2.5, 0.6};
  on_every_instruction_set([&](const std::string& name) {
    for (const int jobs : {1, 7, 8, 37}) {
      Random random(jobs, 5);
      std::vector<Keys> given(4, Keys(jobs));
      for (Keys& row : given) std::ranges::generate(row, [&] { return random.unit(); });
      Keys keys = given[0];
      Keys velocity = given[1];
      Random same = random;
      rule.fly(keys, velocity, given[2], given[3], random);
      for (int j = 0; j < jobs; ++j) {
        const double own = 1.5 * same.unit() * (given[2][j] - given[0][j]);
        const double shared = 2.5 * same.unit() * (given[3][j] - given[0][j]);
        EXPECT_EQ(velocity[j], std::clamp(0.7 * given[1][j] + own + shared, -0.6, 0.6)) << name;
        EXPECT_EQ(keys[j], reflected(given[0][j] + velocity[j])) << name;
      }
      EXPECT_EQ(random.next_seed(), same.next_seed()) << name;
    }
  });
}

TEST(Woa, AWhaleEncirclesOrSpiralsAndFollowsAStrangerOnlyEarly) {
  Random random(1);
  int on_best = 0;
  int far_early = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    Keys late = {0.51};
    swim(late, {0.5}, {0.01}, 0, random);
    on_best += late[0] == 0.5;
    EXPECT_LE(std::abs(late[0] - 0.5), 0.01 * std::exp(1));
    Keys early = {0.01};
    swim(early, {0.01}, {0.9}, 2, random);
    far_early += early[0] > 0.02;
  }
  EXPECT_NEAR(on_best, 1000, 80);
  EXPECT_NEAR(far_early, 500, 80);
}

TEST(Ica, TheBestRuleAndTheStrongerGetMoreColonies) {
  std::vector<double> objectives(200, 100);
  objectives[7] = 10;
  objectives[3] = 30;
  objectives[5] = 40;
  Random random(1);
  const auto empires = found_empires(points_worth(objectives), 3, random);
  ASSERT_EQ(empires.size(), 3);
  EXPECT_EQ(empires[0].imperialist, 7);
  EXPECT_EQ(empires[1].imperialist, 3);
  EXPECT_EQ(empires[0].colonies.size() + empires[1].colonies.size(), 197);
  EXPECT_NEAR(static_cast<double>(empires[0].colonies.size()), 148, 20);
}

TEST(Ica, AColonyReplacesAnImperialistThatItBeats) {
  Empire empire{0, {1, 2, 3}};
  crown_best(empire, points_worth({5, 4, 2, 9}));
  EXPECT_EQ(empire.imperialist, 2);
  EXPECT_EQ(std::set(empire.colonies.begin(), empire.colonies.end()), (std::set{0, 1, 3}));
}

TEST(Ica, TheWeakestEmpireLosesItsWorstColonyAndThenFalls) {
  // The first has the better imperialist, but its colonies make it the weaker.
  const auto countries = points_worth({10, 90, 70, 12, 13});
  std::vector<Empire> empires = {{0, {1, 2}}, {3, {4}}};
  Random random(1);
  compete(empires, countries, 0.2, random);
  EXPECT_EQ(empires[1].colonies, (std::vector{4, 1}));
  compete(empires, countries, 0.2, random);
  ASSERT_EQ(empires.size(), 1);
  EXPECT_EQ(empires[0].colonies, (std::vector{4, 1, 2, 0}));
}

TEST(Lca, EveryTeamMeetsEveryOtherOnceASeason) {
  for (const int teams : {2, 4, 30}) {
    for (int team = 0; team < teams; ++team) {
      std::set<int> met{team};
      for (int week = 0; week < teams - 1; ++week) {
        const int rival = opponent(team, week, teams);
        EXPECT_EQ(opponent(rival, week, teams), team);
        met.insert(rival);
      }
      EXPECT_EQ(std::ssize(met), teams);
    }
  }
}

TEST(Lca, InAWeekTheTeamNearerTheIdealWinsMoreOften) {
  const auto teams = points_worth({110, 100, 150, 130});
  Random random(1);
  int wins = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const auto won = play_week(teams, 100, 0, random);
    ASSERT_TRUE(won[1] && !won[2] && won[0] != won[3]);
    wins += won[0];
  }
  EXPECT_NEAR(wins, 1500, 70);
}

TEST(Lca, AFewKeysMoveTowardsWinnersAndAwayFromLosers) {
  const FormationRule rule{0.3, 0.2, 1};
  const Keys above(50, 0.6);
  Random random(1);
  double changed = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const bool won = trial % 2 == 0;
    Keys keys(50, 0.5);
    rule.reform(keys, {&above, won}, {&above, won}, random);
    ASSERT_GE(std::ranges::min(keys), won ? 0.5 : 0.46);
    ASSERT_LE(std::ranges::max(keys), won ? 0.7 : 0.5);
    changed += static_cast<double>(50 - std::ranges::count(keys, 0.5));
  }
  EXPECT_NEAR(changed / 2000, 1 / 0.3, 0.2);
}

}  // namespace flowlab::test
