#pragma once

#include "tests/support/models.hpp"

namespace flowlab::test {

/// A random mix of the permutation shop's options.
inline Instance random_permutation_model(Random& random, int jobs, int machines) {
  Instance instance = random_model(random, jobs, machines, false);
  instance.problem.shop = Shop::permutation;
  return instance;
}

}  // namespace flowlab::test
