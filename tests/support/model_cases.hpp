#pragma once

#include <string>
#include <vector>

#include "flowlab/model/schedule.hpp"

namespace flowlab::test {

/// A small instance with values from an independent evaluator. A value that it lacks is NaN.
struct ModelCase {
  std::string name;
  Instance instance;
  Sequence order;
  Score score;
  double optimum = 0;
};

/// 40 cases of the five papers' models, and then 140 of all options.
std::vector<ModelCase> model_cases();

}  // namespace flowlab::test
