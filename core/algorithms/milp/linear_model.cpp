#include "flowlab/algorithms/milp/linear_model.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace flowlab {

DualBound dual_bound(const LinearModel& model, std::span<const double> duals,
                     std::span<const int> ones, double cutoff) {
  const std::size_t size = model.variables.size();
  const auto largest = [&](std::size_t variable) {
    return model.variables[variable].kind == LinearModel::Variable::Kind::time ? cutoff : 1;
  };
  std::vector<long double> reduced(size);
  for (std::size_t i = 0; i < size; ++i) reduced[i] = model.variables[i].cost;
  long double value = 0;
  long double magnitude = 0;
  for (std::size_t i = 0; i < model.rows.size(); ++i) {
    const LinearModel::Row& row = model.rows[i];
    const long double dual = duals[i];
    const bool wrong_sign = dual < 0 && row.sense == LinearModel::Row::Sense::at_least;
    if (dual == 0 || wrong_sign || !std::isfinite(dual)) continue;
    value += dual * row.right_side;
    for (const auto& term : row.terms) {
      reduced[term.variable] -= dual * term.coefficient;
      magnitude += std::abs(dual * term.coefficient) * largest(term.variable);
    }
  }
  for (const int variable : ones) {
    value += reduced[variable];
    reduced[variable] = 0;
  }
  DualBound bound{0, std::vector<double>(size)};
  for (std::size_t i = 0; i < size; ++i) {
    if (reduced[i] < 0) value += reduced[i] * largest(i);
    bound.penalties[i] = static_cast<double>(std::max(reduced[i], 0.0L));
  }
  // Large multipliers cancel, and leave their rounding behind.
  const long double rounding = 64 * std::numeric_limits<long double>::epsilon() * magnitude;
  bound.value = static_cast<double>(value - rounding);
  return bound;
}

}  // namespace flowlab
