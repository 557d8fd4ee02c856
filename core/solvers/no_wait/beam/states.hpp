#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "flowlab/solvers/no_wait/window/bits.hpp"
#include "flowlab/solvers/pace.hpp"

namespace flowlab::no_wait {

/// A state of the next position, before it is known to be kept.
struct Child {
  double cost;
  /// The estimate of the whole path's cost, by which children compete.
  double rank;
  int parent;
  Job job;
};

/// The states of one position, grouped by their set of jobs. Two children can only be the same
/// state if their parents share a set, so a group can be expanded with no table of all states.
class States {
 public:
  struct State {
    double cost;
    Job job;
    int set;
  };
  /// How a state was reached.
  struct Step {
    int parent;
    Job job;
  };

  /// One state, with no job placed.
  explicit States(const std::vector<double>& multipliers);

  /// Becomes the states of `children`, and says how each was reached. False if the budget ran out.
  bool adopt(Pace& pace, const States& parents, std::span<const Child> children,
             std::vector<Step>& steps);

  int size() const { return static_cast<int>(states_.size()); }
  const State& operator[](int state) const { return states_[state]; }
  int sets() const { return static_cast<int>(hashes_.size()); }
  /// The set's states are first(set) to first(set + 1) - 1.
  int first(int set) const { return firsts_[set]; }
  /// The sum of the multipliers of the jobs that are not in the set.
  double unpaid(int set) const { return unpaid_[set]; }
  /// One bit for each job that is not in the set.
  std::span<const std::uint64_t> missing(int set) const {
    return {&missing_[set * words_], words_};
  }

 private:
  int find_set(const States& parents, int parent_set, Job job);

  const std::vector<double>* multipliers_;
  std::size_t words_;
  std::vector<State> states_;
  std::vector<int> firsts_;
  std::vector<std::uint64_t> missing_;
  std::vector<std::uint64_t> hashes_;
  std::vector<double> unpaid_;
  std::vector<std::uint64_t> job_hashes_;
  std::vector<int> table_;
};

}  // namespace flowlab::no_wait
