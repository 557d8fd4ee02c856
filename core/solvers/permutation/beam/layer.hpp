#pragma once

#include <memory>

#include "flowlab/solvers/permutation/beam/children.hpp"

namespace flowlab::permutation {

/// The beam's nodes of one depth, each seen from the end that grows next.
class Layer {
 public:
  explicit Layer(const BeamTables& tables);

  std::size_t node_bytes() const;

  /// Loses all nodes.
  void reserve(std::size_t nodes);

  void make_root();

  /// Makes node `index` the child of `parent` with `job`. The stage is the parent's.
  void make_child(std::size_t index, const Layer& parents, std::size_t parent, Job job,
                  const Stage& stage);

  /// Asks for a node that will soon be a parent, with this many jobs.
  void prefetch(std::size_t index, int placed) const;

  /// One bit per job that one of the first nodes has not placed.
  std::vector<std::uint64_t> free_in_any(std::size_t nodes) const;

  Parent as_parent(std::size_t index, const Stage& stage) const;

  /// Equal for children with the same jobs at each end and, where it matters, the same innermost.
  std::uint32_t child_key(std::size_t index, Job job, const Stage& stage) const;

  /// These two are for complete nodes. The stage is that of their parents.
  double objective(std::size_t index, const Stage& stage) const;
  Sequence order(std::size_t index) const;

 private:
  struct Summary {
    double flowtime = 0;
    /// The placed jobs' charges for setups less their credits for hardness.
    double charges = 0;
    double work = 0;
    std::uint32_t key = 0;
    /// The innermost job of each end, or the number of jobs for none.
    Job own_job = 0;
    Job other_job = 0;
  };

  /// Not zeroed, so that the threads that fill it also share its page faults.
  template <class Entry>
  using Untouched = std::unique_ptr<Entry[]>;

  double run_job(const Stage& stage, Job neighbour, Job job, float* end) const;

  const BeamTables* tables_;
  std::size_t machines_;
  std::size_t words_;
  std::vector<Summary> summaries_;
  /// Per node: its own end, the other end, the remaining work.
  Untouched<float> rows_;
  Untouched<std::uint64_t> free_;
  /// Per node: the jobs in the order in which they were placed.
  Untouched<std::uint16_t> placed_;
};

}  // namespace flowlab::permutation
