#pragma once

#include <vector>

#include "flowlab/algorithms/random_keys/key_population.hpp"

/// The rules of the league championship algorithm.
namespace flowlab {

/// Whom a team meets in a round robin of an even number of teams. Seasons repeat.
int opponent(int team, std::uint64_t week, int teams);

/// Who wins this week: i beats j with probability (f_j - f*) / (f_i + f_j - 2 f*).
std::vector<bool> play_week(const std::vector<KeyPoint>& teams, double ideal, std::uint64_t week,
                            Random& random);

/// A team that has just played, as another sees it.
struct Rival {
  const Keys* keys;
  bool won;
};

struct FormationRule {
  double change_rate;
  double retreat;
  double approach;

  /// From 1 to `jobs`, by a geometric distribution that is cut off there.
  int keys_to_change(int jobs, Random& random) const;

  /// Changes a few of the team's best keys: towards a rival that won, away from one that lost.
  void reform(Keys& keys, Rival first, Rival second, Random& random) const;
};

}  // namespace flowlab
