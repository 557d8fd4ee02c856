#include "flowlab/exact/milp/cbc.hpp"

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <ClpEventHandler.hpp>
#include <CoinPackedMatrix.hpp>
#include <OsiClpSolverInterface.hpp>
#include <algorithm>

namespace flowlab {
namespace {

/// Shared by the handlers, which CBC copies.
struct CbcWatch {
  Search* search;
  double simplex_deadline;
  /// CBC takes a linear program that was cut short for an infeasible one. After that neither its
  /// bound nor its proof means anything.
  bool simplex_stopped = false;
  bool tree_stopped = false;
};

class SimplexStopper final : public ClpEventHandler {
 public:
  explicit SimplexStopper(CbcWatch& watch) : watch_(&watch) {}
  ClpEventHandler* clone() const override { return new SimplexStopper(*this); }

  int event(Event which) override {
    constexpr int carry_on = -1;
    if (which != endOfIteration) return carry_on;
    if (!watch_->simplex_stopped) {
      watch_->simplex_stopped = watch_->search->has_used(watch_->simplex_deadline);
    }
    return watch_->simplex_stopped ? 0 : carry_on;
  }

 private:
  CbcWatch* watch_;
};

class TreeStopper final : public CbcEventHandler {
 public:
  explicit TreeStopper(CbcWatch& watch) : watch_(&watch) {}
  CbcEventHandler* clone() const override { return new TreeStopper(*this); }

  using CbcEventHandler::event;
  CbcAction event(CbcEvent which) override {
    if (which != node) return noAction;
    if (!watch_->search->next_iteration()) watch_->tree_stopped = true;
    return watch_->tree_stopped ? stop : noAction;
  }

 private:
  CbcWatch* watch_;
};

void load(const LinearModel& model, OsiClpSolverInterface& solver) {
  std::vector<double> elements;
  std::vector<int> columns;
  std::vector<CoinBigIndex> starts{0};
  std::vector<double> row_lows;
  std::vector<double> row_highs;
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
    if (!model.variables[i].binary) continue;
    solver.setInteger(i);
    solver.setColUpper(i, 1);
  }
}

/// Plain branch and bound. Cuts, preprocessing and gaps all trade exactness for speed.
void configure_tree(CbcModel& tree, double cutoff) {
  tree.setLogLevel(0);
  tree.setCutoff(cutoff);
  tree.setCutoffIncrement(1e-11 * cbc_objective_size);
  tree.setIntegerTolerance(1e-10);
  tree.setAllowableGap(0);
  tree.setAllowableFractionGap(0);
}

}  // namespace

CbcOutcome solve_with_cbc(const LinearModel& model, double cutoff, Search& search) {
  CbcOutcome outcome;
  OsiClpSolverInterface solver;
  solver.messageHandler()->setLogLevel(0);
  solver.getModelPtr()->setLogLevel(0);
  load(model, solver);
  solver.setDblParam(OsiPrimalTolerance, 1e-9);
  solver.setDblParam(OsiDualTolerance, 1e-9);
  // A little after the limit, so that a node may end first and leave the tree's bound standing.
  CbcWatch watch{&search, search.time_limit().value_or(0) * 1.01};
  const SimplexStopper simplex_stopper(watch);
  solver.getModelPtr()->passInEventHandler(&simplex_stopper);
  if (!search.next_iteration()) return outcome;
  solver.resolve();
  if (watch.simplex_stopped || !solver.isProvenOptimal()) return outcome;
  outcome.bound = std::min(cutoff, solver.getObjValue());
  if (search.out_of_time()) return outcome;

  CbcModel tree(solver);
  configure_tree(tree, cutoff);
  const TreeStopper tree_stopper(watch);
  tree.passInEventHandler(&tree_stopper);
  tree.branchAndBound();
  search.count_nodes(tree.getNodeCount());
  if (const double* best = tree.bestSolution()) {
    outcome.values.assign(best, best + model.variables.size());
    cutoff = std::min(cutoff, tree.getObjValue());
  }
  if (watch.simplex_stopped || tree.isAbandoned()) return outcome;
  outcome.complete = !watch.tree_stopped && tree.status() == 0;
  const double open = outcome.complete ? cutoff : tree.getBestPossibleObjValue();
  if (outcome.complete || open < cutoff) outcome.bound = std::max(outcome.bound, open);
  return outcome;
}

}  // namespace flowlab
