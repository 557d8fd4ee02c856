#pragma once

#include "flowlab/algorithms/random_keys/key_population.hpp"

/// How a particle and a whale move.
namespace flowlab {

struct ParticleRule {
  double inertia;
  double cognitive;
  double social;
  double max_velocity;

  /// v <- w v + c1 r (own best - x) + c2 r (swarm best - x), clamped; then x <- x + v.
  void fly(Keys& keys, Keys& velocity, const Keys& own_best, const Keys& swarm_best,
           Random& random) const;
};

/// With A = 2 a r - a and C = 2 r. Half the time x <- z - A |C z - x|, where z is `best` if
/// |A| < 1 and else `stranger`. Otherwise x <- best + |best - x| e^l cos(2 pi l), l in [-1, 1).
/// A and l are drawn for each key: a step that is the same for all would seldom change the order.
void swim(Keys& keys, const Keys& best, const Keys& stranger, double a, Random& random);

}  // namespace flowlab
