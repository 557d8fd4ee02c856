#pragma once

#include <vector>

namespace flowlab::permutation {

/// By job: what it must expect of the setup into it, and of the one out of it.
struct SetupPrices {
  std::vector<double> in;
  std::vector<double> out;
};

/// The duals of a blurred assignment of successors, by Sinkhorn's scaling. Unlike a job's shortest
/// setups, they allow for neighbours that other jobs want too. `costs` is [previous][next].
SetupPrices price_setups(std::vector<float> costs, std::size_t jobs);

}  // namespace flowlab::permutation
