#pragma once

#include "flowlab/kernels/permutation/aligned_rows.hpp"
#include "flowlab/solvers/front/children.hpp"

namespace flowlab::front {

/// Builds orders from the front, and keeps the best few of each length by a guide's rank.
class alignas(128) Beam {
 public:
  explicit Beam(const JobColumns& columns) : columns_(columns) {}

  /// The widest that fits this work and this memory.
  std::size_t width_for(double nanoseconds, double bytes) const;

  /// Empty if the run has ended.
  Sequence run(Pace& pace, const Guide& guide, std::size_t width);

 private:
  /// The nodes of one length, member by member.
  struct Level {
    std::vector<float> free;
    std::vector<std::uint8_t> waiting;
    std::vector<float> costs;
    /// Of the set of placed jobs.
    std::vector<std::uint64_t> hashes;
  };
  struct Link {
    std::uint32_t parent;
    Job job;
  };

  std::size_t stride() const { return columns_.stride; }
  double node_nanoseconds() const;
  Node node(std::size_t index) const;
  bool collect_children(Pace& pace, const Guide& guide, std::size_t width);
  bool adopt_children(Pace& pace, std::size_t width);

  const JobColumns& columns_;
  ChildKernels kernels_ = child_kernels();
  permutation::AlignedRows<float> scratch_;
  Level level_;
  Level next_;
  /// By length, then node.
  std::vector<std::vector<Link>> links_;
  std::vector<Child> children_;
  std::vector<std::uint64_t> seen_;
};

}  // namespace flowlab::front
