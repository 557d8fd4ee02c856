#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "flowlab/solvers/pace.hpp"

namespace flowlab::front {

/// What a guide is built from. All are 0 at first; trial beams fit them to the instance.
enum Knob { gain, tilt, drift, ends, loads, size, spread, softness, waits, next_work, knob_count };
using Knobs = std::array<double, knob_count>;

/// Ranks orders of r jobs by a linear estimate of their final objective: the cost so far, plus the
/// machines' weights times when they are free, plus the prices of the jobs that still wait.
struct Guide {
  /// [r][machine]: what a unit of delay there would cost the later jobs.
  std::vector<float> weights;
  /// [r][job], padded to `stride`, in `unit`s: whole, so that they sum alike in any vector.
  std::vector<std::int32_t> prices;
  float unit = 1;
  /// A machine counts as free somewhat later if it will have to wait for the next job. These are
  /// the share of that wait which counts, and that job's assumed time on each machine, by r.
  float waiting = 0;
  std::vector<float> next_times;
};

/// Takes the completion at each position from the best order so far. A job's price is its least
/// cost in any later position, less that position's dual in the assignment of jobs to positions.
/// `burdens` adds to each job's times, in mean times. Nothing if the run has ended.
std::optional<Guide> make_guide(const Search& search, Pace& pace, const Knobs& knobs,
                                std::span<const double> burdens, std::size_t stride);

}  // namespace flowlab::front
