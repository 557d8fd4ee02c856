#pragma once

#include <optional>
#include <string>
#include <vector>

#include "flowlab/model/instance.hpp"

namespace flowlab {

/// The models for which a kernel, a bound or a method is right. It lists what it covers, never what
/// it does not, so a new shop or objective is covered by nothing until someone says so.
struct Coverage {
  std::vector<Shop> shops;
  std::vector<Objective> objectives;
  bool release_dates = false;
  /// Curves that depend on which jobs came before, and not only on how many.
  bool any_curve = false;

  /// What the model would have to be, if it is not covered.
  std::optional<std::string> refusal(const Shape& shape) const;
  bool covers(const Shape& shape) const { return !refusal(shape); }
};

}  // namespace flowlab
