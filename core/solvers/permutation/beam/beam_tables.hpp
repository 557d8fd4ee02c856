#pragma once

#include <cstdint>
#include <vector>

#include "flowlab/model/instance.hpp"
#include "flowlab/model/sequence.hpp"

namespace flowlab::permutation {

/// The shop as seen from one end. From the back, machines, positions and setups are all mirrored,
/// so that one piece of code serves both.
struct ShopSide {
  /// [machine][job], of one sublot.
  std::vector<float> work;
  /// [neighbour][machine][job]. The last neighbour is that of the outermost job.
  std::vector<std::uint8_t> setups;
  /// [position x sublots + sublot][machine]. Those for setups turn bytes into times.
  std::vector<float> factors;
  std::vector<float> setup_factors;
  /// By job, and one for none: the setups that the next job at this end must expect after it.
  std::vector<float> outlook;
};

/// An instance in floats, with jobs as lanes. It only ranks partial orders, so it may round: every
/// complete order is scored again by an Evaluator.
struct BeamTables {
  static constexpr int lanes_at_most = 16;

  static std::size_t padded(std::size_t jobs) {
    return (jobs + lanes_at_most - 1) / lanes_at_most * lanes_at_most;
  }

  explicit BeamTables(const Instance& instance);

  const std::uint8_t* setups_beside(const ShopSide& side, Job neighbour) const {
    return has_setups ? &side.setups[neighbour * padded_jobs * machines] : nullptr;
  }

  /// By machine, and summing to 1. The higher the bias, the more the heavily loaded ones count.
  std::vector<double> machine_shares(double bias) const;

  /// The mean learning factor of a machine over the positions from `first` up to `last`.
  double mean_factor(int machine, int first, int last) const;

  int jobs;
  std::size_t padded_jobs;
  int machines;
  int sublots;
  bool flowtime;
  bool has_setups;
  bool repeats_setups;
  bool learns;
  /// What times are multiplied by, to keep them near 1. A power of two, so whole times stay exact.
  double scale;
  ShopSide front;
  ShopSide back;

  /// Of one operation. The spread is the mean of a uniform draw from 0 with the same variance.
  double mean_work = 0;
  double work_spread = 0;
  double setup_spread = 0;
  /// By machine.
  std::vector<float> loads;
  /// By job: how uneven its times are, and the setups that it must expect on both sides.
  std::vector<float> hardness;

 private:
  void copy_work(const Instance& instance);
  double copy_setups(const Instance& instance);
  void copy_factors(const Instance& instance, double setup_step);
  void rate_setups();

  /// [position][machine], summed over the positions before.
  std::vector<double> factor_sums_;
};

}  // namespace flowlab::permutation
