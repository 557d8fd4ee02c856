#include "flowlab/algorithms/milp/lp_file.hpp"

#include <fmt/format.h>

#include <cmath>
#include <ostream>

#include "flowlab/algorithms/milp/formulation.hpp"
#include "flowlab/model/input_error.hpp"

namespace flowlab {
namespace {

/// Some readers take no more than 255 characters a line.
constexpr std::size_t terms_per_line = 4;

void write_terms(const LinearModel& model, const std::vector<LinearModel::Term>& terms,
                 std::ostream& out) {
  for (std::size_t i = 0; i < terms.size(); ++i) {
    if (i > 0 && i % terms_per_line == 0) out << "\n  ";
    const double coefficient = terms[i].coefficient;
    out << (coefficient < 0 ? " - " : " + ");
    if (std::abs(coefficient) != 1) out << fmt::format("{} ", std::abs(coefficient));
    out << model.variables[terms[i].variable].name;
  }
}

void write_objective(const LinearModel& model, std::ostream& out) {
  std::vector<LinearModel::Term> terms;
  for (int i = 0; i < std::ssize(model.variables); ++i) {
    if (model.variables[i].cost != 0) terms.push_back({i, model.variables[i].cost});
  }
  if (terms.empty()) terms.push_back({0, 0});
  out << "Minimize\n objective:";
  write_terms(model, terms, out);
  out << "\n";
}

}  // namespace

void write_lp(const Instance& instance, std::ostream& out) {
  if (const auto reason = formulation_refusal(instance.shape(), false)) {
    throw InputError("this instance cannot be written as an LP file: " + *reason);
  }
  const LinearModel model = formulate(instance, {});
  out << "\\ y_j_r: job j is at position r. x_i_j_r: it follows job i there.\n"
         "\\ c_t_k: the t-th sublot of all ends on machine k.\n";
  write_objective(model, out);
  out << "Subject To\n";
  for (const auto& row : model.rows) {
    out << " " << row.name << ":";
    write_terms(model, row.terms, out);
    out << fmt::format(" {} {}\n",
                       row.sense == LinearModel::Row::Sense::equal ? "=" : ">=", row.right_side);
  }
  out << "Binary\n";
  for (const auto& variable : model.variables) {
    if (variable.kind == LinearModel::Variable::Kind::binary) out << " " << variable.name << "\n";
  }
  out << "End\n";
}

}  // namespace flowlab
