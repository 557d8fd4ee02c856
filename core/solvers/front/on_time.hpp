#pragma once

#include "flowlab/solvers/pace.hpp"

namespace flowlab::front {

/// For the number of tardy jobs, which few moves change. It orders one job more than are on time,
/// exchanging them with the others, until their total tardiness is 0. The others follow them.
/// Ends when the pace has spent `until`, or near the end of the run; at once for other models.
void add_on_time_jobs(Search& search, Pace& pace, double until);

}  // namespace flowlab::front
