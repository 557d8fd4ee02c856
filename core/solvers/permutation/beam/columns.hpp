#pragma once

#include <span>

#include "flowlab/solvers/permutation/beam/beam_tables.hpp"

namespace flowlab::permutation {

/// The jobs that get a lane when children are ranked, with their part of the tables. A beam's nodes
/// share most of their past, so the jobs that all have placed can be left out.
class Columns {
 public:
  explicit Columns(const BeamTables& tables);

  void keep_all();
  /// `free` has one bit per job.
  void keep(std::span<const std::uint64_t> free, int threads);
  /// Roughly what that takes.
  double keeping_nanoseconds() const;

  const Sequence& jobs() const { return jobs_; }
  /// Of a padded row.
  std::size_t size() const { return BeamTables::padded(jobs_.size()); }

  /// As in ShopSide.
  const float* work(bool at_front) const { return side(at_front).work.data(); }
  const std::uint8_t* setups_beside(bool at_front, Job neighbour) const {
    if (!tables_->has_setups) return nullptr;
    return &side(at_front).setups[neighbour * size() * tables_->machines];
  }

 private:
  const ShopSide& side(bool at_front) const {
    if (std::ssize(jobs_) == tables_->jobs) return at_front ? tables_->front : tables_->back;
    return at_front ? front_ : back_;
  }

  const BeamTables* tables_;
  Sequence jobs_;
  ShopSide front_;
  ShopSide back_;
};

}  // namespace flowlab::permutation
