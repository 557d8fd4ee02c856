#include "flowlab/solvers/permutation/beam/beam.hpp"

#include <omp.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>

#include "flowlab/solvers/permutation/tuning.hpp"

namespace flowlab::permutation {

Beam::Beam(const BeamTables& tables, int threads)
    : tables_(&tables),
      ranker_(child_ranker(tables)),
      workers_(threads, {{},
                         std::vector<float>(ranker_scratch(tables.machines)),
                         std::vector<RankedJob>(tables.jobs + 1)}),
      columns_(tables),
      parents_(tables),
      nodes_(tables),
      parent_stage_(tables, {}),
      stage_(parent_stage_) {}

std::size_t Beam::widest() const {
  return tuning::beam_bytes / (2 * nodes_.node_bytes() + 8 * sizeof(Nominee));
}

double Beam::nanoseconds_with(double columns) const {
  const double cell = (tables_->has_setups ? 0.3 : 0.2) * tables_->sublots;
  return 250 + tables_->machines * (8 + cell * columns) + 0.5 * tables_->jobs;
}

double Beam::node_nanoseconds() const {
  return nanoseconds_with(static_cast<double>(columns_.size()));
}

double Beam::nanoseconds_per_width(int layers) const {
  return layers *
         nanoseconds_with(std::min<double>(tables_->jobs, layers / 2.0 + tuning::disputed_jobs));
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
  columns_.keep_all();
  wasted_ = 0;
  chosen_.assign(1, {});
  depth_ = 0;
  rank_origin_ = 0;
  orders_.clear();
  open_layer();
}

void Beam::open_layer() {
  constexpr std::size_t finalists = 4;
  const bool complete = depth_ == tables_->jobs;
  if (!complete) stage_.move_to(depth_, columns_);
  const std::size_t width = complete ? finalists : width_;
  shards_.resize(std::clamp<std::size_t>(width / tuning::shard_width, 1, tuning::most_shards));
  for (Shortlist& shard : shards_) shard.clear(width / shards_.size());
  next_ = 0;
}

float Beam::threshold() const {
  return std::ranges::max_element(shards_, {}, &Shortlist::threshold)->threshold();
}

std::size_t Beam::advance(std::size_t nodes) {
  const std::size_t first = next_;
  next_ = std::min(chosen_.size(), first + nodes);
  const std::size_t count = next_ - first;
  const double work = static_cast<double>(count) * node_nanoseconds();
  if (workers_.size() > 1 && work > tuning::least_threaded_layer) {
    expand_together(first);
  } else {
    expand_alone(first);
  }
  if (next_ == chosen_.size()) close_layer();
  return count;
}

void Beam::expand_alone(std::size_t first) {
  Worker& worker = workers_.front();
  worker.outboxes.clear();
  float most = 0;
  for (std::size_t index = first; index < next_; ++index) {
    if ((index - first) % shards_.size() == 0) most = threshold();
    expand(index, most, worker);
  }
  if (next_ < chosen_.size()) return;
  for (Shortlist& shard : shards_) shard.finish();
}

/// In batches, between which the shards take in their nominees and lower their thresholds.
void Beam::expand_together(std::size_t first) {
  const std::size_t threads = workers_.size();
  const std::size_t least = std::max(2 * threads, 3 * width_ / (tables_->jobs + 1 - depth_));
  const std::size_t most = std::max({least, 64 * threads, width_ / 8});
  for (Worker& worker : workers_) worker.outboxes.resize(shards_.size());
#pragma omp parallel num_threads(threads)
  for (std::size_t begin = first; begin < next_;) {
    const std::size_t end = std::min(next_, begin + std::clamp(3 * begin, least, most));
    const float limit = threshold();
#pragma omp for schedule(dynamic, (end - begin) / threads / 16 + 1)
    for (std::size_t index = begin; index < end; ++index) {
      expand(index, limit, workers_[omp_get_thread_num()]);
    }
#pragma omp for schedule(dynamic)
    for (std::size_t shard = 0; shard < shards_.size(); ++shard) {
      for (Worker& worker : workers_) {
        for (const Nominee& nominee : worker.outboxes[shard]) shards_[shard].add(nominee);
        worker.outboxes[shard].clear();
      }
      if (end == chosen_.size()) shards_[shard].finish();
    }
    begin = end;
  }
}

void Beam::nominate(const Nominee& nominee, Worker& worker) {
  const std::size_t shard = std::uint64_t{nominee.key} * shards_.size() >> 32;
  if (worker.outboxes.empty()) return shards_[shard].add(nominee);
  if (nominee.rank <= shards_[shard].threshold()) worker.outboxes[shard].push_back(nominee);
}

void Beam::expand(std::size_t index, float threshold, Worker& worker) {
  const auto parent = static_cast<std::uint32_t>(index);
  if (depth_ > 0) {
    if (index + 2 < chosen_.size()) parents_.prefetch(chosen_[index + 2].parent, depth_ - 1);
    nodes_.make_child(index, parents_, chosen_[index].parent, chosen_[index].job, parent_stage_);
  }
  if (depth_ == tables_->jobs) {
    const auto rank = static_cast<float>(nodes_.objective(index, parent_stage_) - rank_origin_);
    return nominate({rank, parent, 0, parent}, worker);
  }
  Parent node = nodes_.as_parent(index, stage_);
  node.rank -= rank_origin_;
  const int count =
      ranker_(stage_, node, threshold, ceiling_, worker.scratch.data(), worker.children.data());
  // The last job makes every order worth scoring in full.
  const bool last = depth_ + 1 == tables_->jobs;
  for (const RankedJob& child : std::span(worker.children).first(count)) {
    nominate({child.rank, parent, static_cast<std::uint32_t>(child.job),
              last ? parent * 0x9e3779b9U : nodes_.child_key(index, child.job, stage_)},
             worker);
  }
}

/// Narrows the tables once that would have paid for itself.
void Beam::drop_placed_jobs(std::size_t nodes) {
  constexpr int period = 4;
  if (depth_ % period != 0 || depth_ == tables_->jobs) return;
  const std::vector<std::uint64_t> free = nodes_.free_in_any(nodes);
  std::size_t count = 0;
  for (const std::uint64_t word : free) count += std::popcount(word);
  const double needed = nanoseconds_with(static_cast<double>(BeamTables::padded(count)));
  wasted_ += period * static_cast<double>(nodes) * (node_nanoseconds() - needed);
  if (wasted_ < columns_.keeping_nanoseconds()) return;
  columns_.keep(free, static_cast<int>(workers_.size()));
  wasted_ = 0;
}

void Beam::close_layer() {
  // Taking from the shards by turns puts the best first, nearly, so thresholds soon fall.
  chosen_.clear();
  for (std::size_t place = 0;; ++place) {
    const std::size_t before = chosen_.size();
    for (const Shortlist& shard : shards_) {
      if (place < shard.nominees().size()) chosen_.push_back(shard.nominees()[place]);
    }
    if (chosen_.size() == before) break;
  }
  if (depth_++ == tables_->jobs) {
    for (const Nominee& finalist : chosen_) orders_.push_back(nodes_.order(finalist.parent));
  }
  if (finished()) return;
  drop_placed_jobs(next_);
  rank_origin_ += chosen_.front().rank;
  std::swap(parents_, nodes_);
  std::swap(parent_stage_, stage_);
  open_layer();
}

}  // namespace flowlab::permutation
