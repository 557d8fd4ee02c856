#include "flowlab/algorithms/milp/cbc.hpp"

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <ClpEventHandler.hpp>
#include <CoinPackedMatrix.hpp>
#include <OsiClpSolverInterface.hpp>

namespace flowlab {
namespace {

class SimplexStopper final : public ClpEventHandler {
 public:
  explicit SimplexStopper(Deadline& deadline) : deadline_(&deadline) {}
  ClpEventHandler* clone() const override { return new SimplexStopper(*this); }

  int event(Event which) override {
    constexpr int carry_on = -1;
    return which == endOfIteration && deadline_->passed() ? 0 : carry_on;
  }

 private:
  Deadline* deadline_;
};

class TreeStopper final : public CbcEventHandler {
 public:
  explicit TreeStopper(Deadline& deadline) : deadline_(&deadline) {}
  CbcEventHandler* clone() const override { return new TreeStopper(*this); }

  using CbcEventHandler::event;
  CbcAction event(CbcEvent which) override {
    return which == node && !deadline_->next_iteration() ? stop : noAction;
  }

 private:
  Deadline* deadline_;
};

void load(const LinearModel& model, OsiClpSolverInterface& solver) {
  std::vector<double> elements;
  std::vector<int> columns;
  std::vector<CoinBigIndex> starts{0};
  std::vector<double> row_lows;
  std::vector<double> row_highs;
  std::size_t terms = 0;
  for (const auto& row : model.rows) terms += row.terms.size();
  elements.reserve(terms);
  columns.reserve(terms);
  for (const auto& row : model.rows) {
    for (const auto& term : row.terms) {
      elements.push_back(term.coefficient);
      columns.push_back(term.variable);
    }
    starts.push_back(static_cast<CoinBigIndex>(elements.size()));
    row_lows.push_back(row.right_side);
    row_highs.push_back(row.sense == LinearModel::Row::Sense::equal ? row.right_side
                                                                    : solver.getInfinity());
  }
  const int size = static_cast<int>(model.variables.size());
  const CoinPackedMatrix matrix(false, size, static_cast<int>(model.rows.size()), starts.back(),
                                elements.data(), columns.data(), starts.data(), nullptr);
  solver.loadProblem(matrix, nullptr, nullptr, nullptr, row_lows.data(), row_highs.data());
  for (int i = 0; i < size; ++i) {
    solver.setObjCoeff(i, model.variables[i].cost);
    if (model.variables[i].kind != LinearModel::Variable::Kind::binary) continue;
    solver.setInteger(i);
    solver.setColUpper(i, 1);
  }
}

}  // namespace

CbcSolver::CbcSolver(const LinearModel& model, Search& search, Deadline& deadline)
    : search_(&search), deadline_(&deadline), simplex_(std::make_unique<OsiClpSolverInterface>()) {
  simplex_->messageHandler()->setLogLevel(0);
  simplex_->getModelPtr()->setLogLevel(0);
  load(model, *simplex_);
  const SimplexStopper stopper(deadline);
  simplex_->getModelPtr()->passInEventHandler(&stopper);
}

CbcSolver::~CbcSolver() = default;

std::span<const double> CbcSolver::relax(double cutoff) {
  simplex_->setDblParam(OsiDualObjectiveLimit, cutoff * (1 + 1e-5));
  simplex_->resolve();
  return {simplex_->getRowPrice(), static_cast<std::size_t>(simplex_->getNumRows())};
}

void CbcSolver::set_lower_limit(int variable, double limit) {
  simplex_->setColLower(variable, limit);
}

std::vector<double> CbcSolver::search_tree(double cutoff) {
  CbcModel tree(*simplex_);
  tree.setLogLevel(0);
  tree.setCutoff(cutoff - tree.getCutoffIncrement());
  // Strong branching costs more than it saves on these models.
  tree.setNumberStrong(0);
  tree.setNumberBeforeTrust(0);
  const TreeStopper stopper(*deadline_);
  tree.passInEventHandler(&stopper);
  tree.branchAndBound();
  search_->count_nodes(tree.getNodeCount());
  const double* best = tree.bestSolution();
  return best == nullptr ? std::vector<double>() : std::vector(best, best + tree.getNumCols());
}

}  // namespace flowlab
