#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <span>

#include "flowlab/algorithms/milp/linear_model.hpp"
#include "flowlab/model/instance.hpp"
#include "flowlab/model/sequence.hpp"

namespace flowlab {

struct Formulation {
  /// Whether the costs are on the arcs, with no completion times. Never so in the permutation shop,
  /// and always so for the due-date objective.
  bool arc_costs = false;
  /// A time or cost above this is lowered to it. That changes no objective below it.
  double ceiling = std::numeric_limits<double>::infinity();
  /// Multiplies every time and cost, and so the objective.
  double scale = 1;
  /// Asked all the time while the model is built. After a yes, the model is left empty.
  std::function<bool()> give_up;
  /// Whether binary arcs are chained one by one, by the setup-learning paper's (5) to (9).
  bool links = false;
};

/// At least as many as the model has.
double coefficient_count(const Shape& shape, bool arc_costs, bool links);

/// Why this problem has no model, or one too large to build, if so.
std::optional<std::string> formulation_refusal(const Shape& shape, bool arc_costs,
                                               bool links = false);

/// The position-indexed model. Its variables, with everything counted from 1:
///   y_j_r    job j is at position r (binary)
///   x_i_j_r  job j is at position r, just after job i (only with setups, arc costs or links)
///   c_t_k    the completion of the t-th sublot of all on machine k (not with arc costs)
LinearModel formulate(const Instance& instance, const Formulation& formulation);

/// The index of y_j_r.
inline int placement_variable(Job job, int position, int jobs) { return position * jobs + job; }

/// The order that a solution of that model stands for.
Sequence order_of_solution(std::span<const double> values, int jobs);

}  // namespace flowlab
