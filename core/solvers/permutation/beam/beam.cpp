#include "flowlab/solvers/permutation/beam/beam.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "flowlab/solvers/permutation/tuning.hpp"

namespace flowlab::permutation {

Beam::Beam(const BeamTables& tables, int threads)
    : tables_(&tables),
      ranker_(child_ranker(tables)),
      workers_(threads, {{},
                         std::vector<float>(ranker_scratch(tables.machines)),
                         std::vector<RankedJob>(tables.jobs)}),
      parents_(tables),
      nodes_(tables),
      parent_stage_(tables, {}),
      stage_(parent_stage_) {}

std::size_t Beam::widest() const {
  return tuning::beam_bytes / (2 * nodes_.node_bytes() + 8 * sizeof(Nominee));
}

double Beam::node_nanoseconds() const {
  const double cell = (tables_->has_setups ? 0.3 : 0.2) * tables_->sublots;
  return 250 + tables_->machines * (8 + cell * tables_->jobs) + 0.5 * tables_->jobs;
}

void Beam::start(const Guide& guide, std::size_t width, double ceiling) {
  stage_ = parent_stage_ = Stage(*tables_, guide);
  width_ = width;
  // Under learning the bound is only an estimate, and the flowtime has none.
  const bool bounded = !tables_->flowtime && !tables_->learns;
  ceiling_ = bounded ? static_cast<float>(ceiling * tables_->scale) : HUGE_VALF;
  parents_.reserve(width);
  nodes_.reserve(width);
  nodes_.make_root();
  chosen_.assign(1, {});
  depth_ = 0;
  rank_origin_ = 0;
  orders_.clear();
  open_layer();
}

void Beam::open_layer() {
  constexpr std::size_t finalists = 4;
  const bool complete = depth_ == tables_->jobs;
  if (!complete) stage_.move_to(depth_);
  for (Worker& worker : workers_) worker.shortlist.clear(complete ? finalists : width_);
  next_ = 0;
}

std::size_t Beam::advance(std::size_t nodes) {
  const std::size_t first = next_;
  next_ = std::min(chosen_.size(), first + nodes);
  const std::size_t count = next_ - first;
  nodes_.resize(next_);
  const int threads = static_cast<int>(workers_.size());
  if (threads > 1 && static_cast<double>(count) * node_nanoseconds() > 1e5) {
#pragma omp parallel for num_threads(threads) schedule(dynamic, count / threads / 8 + 1)
    for (std::size_t index = first; index < next_; ++index) {
      expand(index, workers_[omp_get_thread_num()]);
    }
    for (int other = 1; other < threads; ++other)
      workers_.front().shortlist.absorb(workers_[other].shortlist);
  } else {
    for (std::size_t index = first; index < next_; ++index) expand(index, workers_.front());
  }
  if (next_ == chosen_.size()) close_layer();
  return count;
}

void Beam::expand(std::size_t index, Worker& worker) {
  const auto parent = static_cast<std::uint32_t>(index);
  if (depth_ > 0) {
    nodes_.make_child(index, parents_, chosen_[index].parent, chosen_[index].job, parent_stage_);
  }
  if (depth_ == tables_->jobs) {
    const auto rank = static_cast<float>(nodes_.objective(index, parent_stage_) - rank_origin_);
    if (rank <= worker.shortlist.threshold()) worker.shortlist.add({rank, parent, 0, parent});
    return;
  }
  Parent node = nodes_.as_parent(index, stage_);
  node.rank -= rank_origin_;
  const int count = ranker_(stage_, node, worker.shortlist.threshold(), ceiling_,
                            worker.scratch.data(), worker.children.data());
  // The last job makes every order worth scoring in full.
  const bool last = depth_ + 1 == tables_->jobs;
  for (const RankedJob& child : std::span(worker.children).first(count)) {
    worker.shortlist.add({child.rank, parent, static_cast<std::uint32_t>(child.job),
                          last ? parent : nodes_.child_key(index, child.job, stage_)});
  }
}

void Beam::close_layer() {
  chosen_ = workers_.front().shortlist.finish();
  if (depth_++ == tables_->jobs) {
    for (const Nominee& finalist : chosen_) orders_.push_back(nodes_.order(finalist.parent));
  }
  if (finished()) return;
  rank_origin_ += chosen_.front().rank;
  std::swap(parents_, nodes_);
  std::swap(parent_stage_, stage_);
  open_layer();
}

}  // namespace flowlab::permutation
