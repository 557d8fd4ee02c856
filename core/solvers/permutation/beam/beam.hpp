#pragma once

#include "flowlab/solvers/permutation/beam/layer.hpp"
#include "flowlab/solvers/permutation/beam/shortlist.hpp"

namespace flowlab::permutation {

/// A beam search that can be paused. Its result is the same on any number of threads.
class Beam {
 public:
  /// Layers keep jobs in 16 bits.
  static constexpr int most_jobs = 65'535;

  Beam(const BeamTables& tables, int threads);

  /// The widest beam that fits the memory set aside for it.
  std::size_t widest() const;

  /// Roughly what a node takes now, and what one in each of the last layers takes together.
  double node_nanoseconds() const;
  double nanoseconds_per_width(int layers) const;

  /// Drops nodes whose makespan bound reaches `ceiling`.
  void start(const Guide& guide, std::size_t width, double ceiling);

  /// Holds from the next layer on.
  void narrow_to(std::size_t width) { width_ = std::min(width_, width); }

  /// Works through at most this many nodes of the layer, and returns how many.
  std::size_t advance(std::size_t nodes);

  int layers_left() const { return chosen_.empty() ? 0 : tables_->jobs + 1 - depth_; }
  bool finished() const { return layers_left() == 0; }

  /// The best complete orders, by rounded times; none if the ceiling cut off all.
  const std::vector<Sequence>& orders() const { return orders_; }

 private:
  struct alignas(64) Worker {
    /// By shard, while threads are at work; else empty.
    std::vector<std::vector<Nominee>> outboxes;
    std::vector<float> scratch;
    std::vector<RankedJob> children;
  };

  void open_layer();
  float threshold() const;
  void expand_alone(std::size_t first);
  void expand_together(std::size_t first);
  void expand(std::size_t index, float threshold, Worker& worker);
  void nominate(const Nominee& nominee, Worker& worker);
  void close_layer();
  void drop_placed_jobs(std::size_t nodes);
  double nanoseconds_with(double columns) const;

  const BeamTables* tables_;
  ChildRanker ranker_;
  std::vector<Worker> workers_;
  /// Each keeps an equal part of the next layer, from the nominees whose keys fall to it.
  std::vector<Shortlist> shards_;
  Columns columns_;
  /// The time that has gone to columns which no node needed.
  double wasted_ = 0;
  /// Nodes are made from their parents just before they are expanded.
  Layer parents_;
  Layer nodes_;
  Stage parent_stage_;
  Stage stage_;
  std::vector<Nominee> chosen_;
  int depth_ = 0;
  std::size_t next_ = 0;
  std::size_t width_ = 0;
  float ceiling_ = 0;
  /// Taken off every rank, to keep them where floats are precise.
  double rank_origin_ = 0;
  std::vector<Sequence> orders_;
};

}  // namespace flowlab::permutation
