#pragma once

#include <functional>
#include <vector>

#include "flowlab/algorithms/population/brood.hpp"
#include "flowlab/algorithms/random_keys/keys.hpp"

namespace flowlab {

struct KeyPoint {
  Keys keys;
  double objective = 0;
};

/// Brings a key back into [0, 1] as a mirror would. Clamping would tie many keys at the ends.
double reflected(double key);

/// Points that move in the unit cube, each with its own random stream.
class KeyPopulation {
 public:
  /// Changes the keys of one member. It runs on any thread, so it may read another member only
  /// if that one is not moving.
  using Mover = std::function<void(int member, Keys& keys, Random& random)>;

  /// Random points, but for one at the user's order. Marks the best as `initial`. Use it only if
  /// the search is not out of time afterwards.
  KeyPopulation(Search& search, int size);

  /// Moves, decodes and scores all members, or those listed. False if time runs out.
  bool move_all(const Mover& mover) { return move(everyone_, mover); }
  bool move(const std::vector<int>& members, const Mover& mover);

  const std::vector<KeyPoint>& points() const { return points_; }
  /// The best point ever held.
  const KeyPoint& best() const { return best_; }

  /// Replaces each of `bests` by its member's point, if that improves on it or it is empty.
  void keep_bests(std::vector<KeyPoint>& bests) const;

 private:
  Brood brood_;
  std::vector<Random> streams_;
  std::vector<int> everyone_;
  std::vector<KeyPoint> points_;
  KeyPoint best_;
};

/// A search over random keys, whose first parameter is `population`.
Algorithm random_key_algorithm(Algorithm algorithm, int population);

}  // namespace flowlab
