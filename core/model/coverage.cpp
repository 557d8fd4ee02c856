#include "flowlab/model/coverage.hpp"

#include <algorithm>

#include "flowlab/model/words.hpp"

namespace flowlab {
namespace {

template <class Option>
bool lists(const std::vector<Option>& options, Option wanted) {
  return std::ranges::find(options, wanted) != options.end();
}

template <class Option>
std::string either_of(const std::vector<Option>& options) {
  std::vector<std::string> names(options.size());
  std::ranges::transform(options, names.begin(), [](Option option) { return to_string(option); });
  return joined(names, " or ");
}

}  // namespace

std::optional<std::string> Coverage::refusal(const Shape& shape) const {
  const Problem& problem = shape.problem;
  if (!lists(objectives, problem.objective)) {
    return "it needs the objective " + either_of(objectives);
  }
  if (!lists(shops, problem.shop)) return "it needs the " + either_of(shops) + " shop";
  if (shape.has_release_dates && !release_dates)
    return "it needs an instance without release dates";
  if (shape.has_free_lines && problem.objective == Objective::due_date_cost) {
    return "it needs lines of equal length";
  }
  const bool positional =
      problem.learning.is_positional() && problem.setup_learning.is_positional();
  if (!positional && !any_curve) return "it needs curves that depend on the position alone";
  return std::nullopt;
}

}  // namespace flowlab
