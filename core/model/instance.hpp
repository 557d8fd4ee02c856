#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "flowlab/model/problem.hpp"
#include "flowlab/model/setup_times.hpp"

namespace flowlab {

/// The weights of the due-date and resource objective.
struct DueDateCosts {
  double earliness = 1;
  double tardiness = 1;
  double due = 1;
  double resource = 1;
  double exponent = 1;
  int lines = 1;
  /// [job][machine]
  std::vector<double> resource_cost;

  bool operator==(const DueDateCosts&) const = default;
};

/// What decides whether a problem or an algorithm applies; known without loading any times.
struct Shape {
  int jobs = 0;
  int machines = 0;
  bool has_setups = false;
  bool has_due_date = false;
  Problem problem;
};

/// Jobs and machines count from 0 in the library and from 1 for users.
struct Instance {
  std::string name;
  int jobs = 0;
  int machines = 0;
  /// [job][machine]
  std::vector<double> processing;
  SetupTimes setups;
  Problem problem;
  std::optional<DueDateCosts> due_date;
  /// One per job, or none.
  std::vector<std::string> job_labels;

  double time(int job, int machine) const {
    return processing[static_cast<std::size_t>(job) * machines + machine];
  }
  double total_time(int job) const;
  Shape shape() const { return {jobs, machines, !setups.empty(), due_date.has_value(), problem}; }
};

/// Throws InputError if the sizes are past the limits or the problem does not fit them.
void validate(const Shape& shape);

/// The same, and checks every time and cost.
void validate(const Instance& instance);

}  // namespace flowlab
