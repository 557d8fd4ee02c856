#pragma once

#include <span>
#include <string>
#include <vector>

namespace flowlab {

/// A minimisation over variables that are not negative.
struct LinearModel {
  struct Variable {
    /// In any solution a fraction is at most 1, and a time at most the objective.
    enum class Kind { binary, fraction, time };

    std::string name;
    Kind kind = Kind::binary;
    double cost = 0;
  };
  struct Term {
    int variable = 0;
    double coefficient = 0;
  };
  struct Row {
    enum class Sense { equal, at_least };

    std::string name;
    Sense sense = Sense::equal;
    double right_side = 0;
    /// No variable twice.
    std::vector<Term> terms;
  };

  std::vector<Variable> variables;
  std::vector<Row> rows;
};

struct DualBound {
  double value = 0;
  /// By variable: what fixing it at 1 as well would add to the value, at least.
  std::vector<double> penalties;
};

/// A lower bound on the solutions below `cutoff` in which the variables `ones` are 1. By weak
/// duality it holds for any multipliers of the rows, so no solver's tolerances can spoil it:
///
///   objective >= duals . right sides + sum over variables of (cost - duals . column) x.
DualBound dual_bound(const LinearModel& model, std::span<const double> duals,
                     std::span<const int> ones, double cutoff);

}  // namespace flowlab
