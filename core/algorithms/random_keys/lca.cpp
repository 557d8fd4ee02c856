#include <algorithm>
#include <cmath>

#include "flowlab/algorithms/random_keys/league.hpp"

namespace flowlab {
namespace {

void run_lca(Search& search) {
  const Parameters& parameters = search.parameters();
  const FormationRule rule{parameters.real("change_rate"), parameters.real("retreat"),
                           parameters.real("approach")};
  const int teams = (parameters.integer("population") + 1) / 2 * 2;
  KeyPopulation league(search, teams);
  std::vector<KeyPoint> bests;
  for (std::uint64_t week = 0; search.next_iteration(); ++week) {
    league.keep_bests(bests);
    const auto won = play_week(league.points(), league.best().objective, week, search.random());
    const auto opponent_of = [&](int team) {
      const int rival = opponent(team, week, teams);
      return Rival{&bests[rival].keys, won[rival]};
    };
    league.move_all([&](int team, Keys& keys, Random& random) {
      keys = bests[team].keys;
      rule.reform(keys, opponent_of(team), opponent_of(opponent(team, week + 1, teams)), random);
    });
  }
}

}  // namespace

// The circle method: the last team stays, and meets the one that would meet itself.
int opponent(int team, std::uint64_t week, int teams) {
  const int circle = teams - 1;
  const int round = static_cast<int>(week % circle);
  if (team == circle) return round;
  return team == round ? circle : (2 * round - team + circle) % circle;
}

std::vector<bool> play_week(const std::vector<KeyPoint>& teams, double ideal, std::uint64_t week,
                            Random& random) {
  const int size = static_cast<int>(teams.size());
  std::vector<bool> won(size);
  for (int team = 0; team < size; ++team) {
    const int rival = opponent(team, week, size);
    if (rival < team) continue;
    const double own = std::max(0.0, teams[team].objective - ideal);
    const double other = std::max(0.0, teams[rival].objective - ideal);
    won[team] = random.chance(own + other > 0 ? other / (own + other) : 0.5);
    won[rival] = !won[team];
  }
  return won;
}

// q = ceil(ln(1 - (1 - (1 - p)^n) r) / ln(1 - p))
int FormationRule::keys_to_change(int jobs, Random& random) const {
  const double stays = std::log1p(-change_rate);
  const double count = std::ceil(std::log1p(std::expm1(jobs * stays) * random.unit()) / stays);
  return std::clamp(static_cast<int>(count), 1, jobs);
}

void FormationRule::reform(Keys& keys, Rival first, Rival second, Random& random) const {
  const int jobs = static_cast<int>(keys.size());
  const int count = keys_to_change(jobs, random);
  Sequence untouched = identity_sequence(jobs);
  for (int changed = 0; changed < count; ++changed) {
    std::swap(untouched[changed], untouched[random.between(changed, jobs - 1)]);
    const Job job = untouched[changed];
    double step = 0;
    for (const Rival& rival : {first, second}) {
      step += (rival.won ? approach : -retreat) * random.unit() * ((*rival.keys)[job] - keys[job]);
    }
    keys[job] = reflected(keys[job] + step);
  }
}

Algorithm lca_algorithm() {
  using Spec = ParameterSpec;
  return random_key_algorithm(
      {
          .name = "lca",
          .summary = "League championship algorithm over random keys; an odd league gains a team",
          .iteration = "one week: every team plays and changes its formation",
          .parameters =
              {
                  Spec::real("change_rate", 0.3, {1e-6, 0.999999},
                             "about 1 / change_rate keys change in a week")
                      .tuned_in(0.01, 0.9),
                  Spec::real("retreat", 0.2, {0, 10}, "the step away from a team that lost")
                      .tuned_in(0, 2),
                  Spec::real("approach", 1, {0, 10}, "the step towards a team that won")
                      .tuned_in(0, 2),
              },
          .run = run_lca,
      },
      30);
}

}  // namespace flowlab
