#pragma once

#include <optional>
#include <vector>

#include "flowlab/instances/tables/frame.hpp"

namespace flowlab {

struct ColumnRoles {
  std::optional<std::size_t> labels;
  /// One for each machine.
  std::vector<std::size_t> times;
};

/// Warns about each column that is left out, and refuses one that may or may not hold times.
ColumnRoles assign_columns(const Frame& frame, const Source& source);

}  // namespace flowlab
