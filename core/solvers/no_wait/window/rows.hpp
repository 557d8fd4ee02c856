#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "flowlab/model/sequence.hpp"

/// The vector kernels of a window. Lanes are next jobs.
namespace flowlab::no_wait {

/// Rows of jobs are padded to a multiple of this.
inline constexpr int row_padding = 16;

/// The times of a window's jobs. At most one of the two kinds of setups is not empty.
struct WindowTimes {
  int stride = 0;
  int machines = 0;
  /// Of one sublot, as [machine][job].
  std::vector<double> work;
  /// [previous job][machine][next job]
  std::vector<std::uint8_t> byte_setups;
  std::vector<double> wide_setups;
};

/// The gaps at one position:
///
///   gap(i, j) = own[j] + the sum over terms t of the maximum over machines k of
///               entering[t][k][j] - leaving[k][i] + setup_factors[t][k] setups[i][k][j].
///
/// There is a term for each sublot that has a setup, and `leaving` counts in the first only.
struct GapTerms {
  int terms = 1;
  std::vector<double> own;
  std::vector<double> entering;
  std::vector<double> leaving;
  std::vector<double> setup_factors;
};

/// Writes gap(previous, j) for all `stride` jobs j.
void gaps_after(const WindowTimes& times, const GapTerms& terms, Job previous, double* gaps);

/// The costs of the arcs from one job, as a blend of its gaps at two positions.
struct Row {
  double early_weight;
  const double* early;
  double late_weight;
  const double* late;

  double operator[](Job next) const {
    return early_weight * early[next] + late_weight * late[next];
  }
};

/// The jobs j with row[j] + ahead[j] < limit, ascending. `ahead` is padded with infinity, and
/// `room` is as long.
SequenceView jobs_below(const Row& row, std::span<const double> ahead, double limit,
                        std::span<Job> room);

}  // namespace flowlab::no_wait
