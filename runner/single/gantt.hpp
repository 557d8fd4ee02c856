#pragma once

#include <string>

#include "flowlab/model/schedule.hpp"

namespace flowlab {

/// The job's label, or else its number from 1.
std::string job_name(const Instance& instance, Job job);

/// Throws InputError for more operations than a viewer can show.
void check_gantt_size(const Instance& instance);

/// A row for each machine of each line, with setups, sublots and due dates.
std::string gantt_svg(const Instance& instance, const Schedule& schedule);

}  // namespace flowlab
