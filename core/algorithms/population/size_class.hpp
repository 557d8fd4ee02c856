#pragma once

#include <functional>

#include "flowlab/model/instance.hpp"

namespace flowlab {

/// A paper's small, medium and large instances, by the most jobs of the first two.
struct SizeClasses {
  int small_jobs;
  int medium_jobs;

  /// A default that has one value for each class.
  std::function<double(const Shape&)> values(double small, double medium, double large) const {
    return [=, *this](const Shape& shape) {
      if (shape.jobs <= small_jobs) return small;
      return shape.jobs <= medium_jobs ? medium : large;
    };
  }
};

inline constexpr SizeClasses setup_learning_sizes{12, 25};
inline constexpr SizeClasses lot_streaming_sizes{10, 15};

}  // namespace flowlab
