#pragma once

#include "flowlab/search/search.hpp"

namespace flowlab {

/// The search's budget, less the time of the longest step that CBC cannot interrupt: loading the
/// model, or setting up its simplex or its tree. No such step then begins too late to end in time.
class Deadline {
 public:
  Deadline(Search& search, double coefficients)
      : search_(&search),
        last_moment_(search.time_limit().value_or(0) - seconds_per_coefficient * coefficients) {}

  bool passed() {
    passed_ = passed_ || search_->out_of_time() || search_->has_used(last_moment_);
    return passed_;
  }

  bool next_iteration() { return !passed() && search_->next_iteration(); }

 private:
  static constexpr double seconds_per_coefficient = 3e-7;

  Search* search_;
  double last_moment_;
  bool passed_ = false;
};

}  // namespace flowlab
