#pragma once

#include <memory>
#include <vector>

#include "flowlab/algorithms/milp/deadline.hpp"
#include "flowlab/algorithms/milp/linear_model.hpp"
#include "flowlab/search/search.hpp"

class OsiClpSolverInterface;

namespace flowlab {

/// CBC and its simplex on one model: silent, and within the deadline. Nothing that they
/// return is a proof. Where times differ by many digits, CBC calls wrong orders optimal.
class CbcSolver {
 public:
  /// The model's objective should be near this, because the tolerances are absolute.
  static constexpr double objective_size = 1e4;

  CbcSolver(const LinearModel& model, Search& search, Deadline& deadline);
  ~CbcSolver();

  /// The duals of the linear relaxation, as far as it was solved: it stops when its objective
  /// passes `cutoff` or time runs out.
  std::span<const double> relax(double cutoff);

  void set_lower_limit(int variable, double limit);

  /// The best solution below `cutoff` that CBC's tree search finds, or none. Each node is an
  /// iteration. Call relax() first.
  std::vector<double> search_tree(double cutoff);

 private:
  Search* search_;
  Deadline* deadline_;
  std::unique_ptr<OsiClpSolverInterface> simplex_;
};

}  // namespace flowlab
