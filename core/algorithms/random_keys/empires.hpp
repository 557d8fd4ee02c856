#pragma once

#include <vector>

#include "flowlab/algorithms/random_keys/key_population.hpp"

/// The politics of the imperialist competitive algorithm. Countries are indices of points.
namespace flowlab {

struct Empire {
  int imperialist = 0;
  std::vector<int> colonies;
};

/// The best `count` countries rule, and draw the others by roulette. One at least is a colony.
std::vector<Empire> found_empires(const std::vector<KeyPoint>& countries, int count,
                                  Random& random);

/// The best colony changes places with an imperialist that it beats.
void crown_best(Empire& empire, const std::vector<KeyPoint>& countries);

/// An empire costs its imperialist plus `colony_weight` times its colonies' mean. The costliest
/// loses its worst colony to another, drawn by roulette, and falls to it when it has none.
void compete(std::vector<Empire>& empires, const std::vector<KeyPoint>& countries,
             double colony_weight, Random& random);

}  // namespace flowlab
