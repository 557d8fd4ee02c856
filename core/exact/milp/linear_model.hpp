#pragma once

#include <string>
#include <vector>

namespace flowlab {

/// A minimisation over variables that are not negative.
struct LinearModel {
  struct Variable {
    std::string name;
    double cost = 0;
    bool binary = false;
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

}  // namespace flowlab
