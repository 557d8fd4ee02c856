#pragma once

#include <string>
#include <vector>

#include "runner/dispatch/master/scheduler.hpp"
#include "runner/store/model/results.hpp"

/// Keeps runs that may not end within a launch from starving those that will.
namespace flowlab {

/// Sets each ticket's `delay`, for a launch of so many wall seconds, which may be infinite. Returns
/// what the user should know of runs that cannot end, or may not.
std::vector<std::string> delay_doubtful_runs(const Experiment& experiment, const Results& results,
                                             double launch_seconds, int threads,
                                             std::vector<Ticket>& tickets);

/// How many of these runs may yet end: no launch has cut off one of their algorithm and instance.
std::size_t count_untried(const Experiment& experiment, const Results& results,
                          std::vector<Ticket> tickets);

/// A run that was under way when its launch stopped.
struct CutOff {
  Ticket ticket;
  double seconds = 0;
};

/// Notes in the launch's session those that had most of its time, so that later launches try others
/// first. Returns lines for the user, or an empty text.
std::string remember_cut_offs(const Experiment& experiment, std::vector<CutOff> cut_offs,
                              double launch_seconds, Fields& session);

}  // namespace flowlab
