#include "flowlab/solvers/permutation/beam/layer.hpp"

#include <algorithm>

namespace flowlab::permutation {
namespace {

enum class Role : std::uint32_t { in_front, in_back, innermost, facing };

std::uint32_t job_hash(Job job, Role role) {
  std::uint64_t hash = (4ULL * job + static_cast<std::uint32_t>(role) + 1) * 0x9e3779b97f4a7c15;
  hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93;
  return hash >> 32;
}

std::uint32_t placed_hash(Job job, const Stage& stage) {
  return job_hash(job, stage.at_front ? Role::in_front : Role::in_back);
}

template <class Entry>
void reserve_anew(std::unique_ptr<Entry[]>& entries, std::size_t count) {
  entries.reset();
  entries.reset(new Entry[count]);
}

}  // namespace

Layer::Layer(const BeamTables& tables)
    : tables_(&tables), machines_(tables.machines), words_((tables.jobs + 63) / 64) {}

std::size_t Layer::node_bytes() const {
  return sizeof(Summary) + 3 * machines_ * sizeof(float) + words_ * sizeof(std::uint64_t) +
         tables_->jobs * sizeof(std::uint16_t);
}

void Layer::reserve(std::size_t nodes) {
  if (nodes <= summaries_.size()) return;
  summaries_.resize(nodes);
  reserve_anew(rows_, nodes * 3 * machines_);
  reserve_anew(free_, nodes * words_);
  reserve_anew(placed_, nodes * tables_->jobs);
}

void Layer::make_root() {
  reserve(1);
  summaries_[0] = {.own_job = tables_->jobs, .other_job = tables_->jobs};
  std::ranges::copy(tables_->loads, std::fill_n(rows_.get(), 2 * machines_, 0.0F));
  std::fill_n(free_.get(), words_, 0);
  for (Job job = 0; job < tables_->jobs; ++job) free_[job / 64] |= 1ULL << job % 64;
}

/// Returns the job's setups, summed over the machines.
double Layer::run_job(const Stage& stage, Job neighbour, Job job, float* end) const {
  const std::uint8_t* setups = tables_->setups_beside(*stage.side, neighbour);
  float total = 0;
  for (int sublot = 0; sublot < tables_->sublots; ++sublot) {
    const bool sets_up = setups != nullptr && (sublot == 0 || tables_->repeats_setups);
    float arrival = 0;
    for (std::size_t k = 0, at = sublot * machines_; k < machines_; ++k, ++at) {
      const std::size_t entry = k * tables_->padded_jobs + job;
      const float setup = sets_up ? setups[entry] * stage.setup_factors[at] : 0;
      total += setup;
      arrival = std::max(arrival, end[k] + setup) + stage.side->work[entry] * stage.factors[at];
      end[k] = arrival;
    }
  }
  return total;
}

void Layer::make_child(std::size_t index, const Layer& parents, std::size_t parent, Job job,
                       const Stage& stage) {
  float* rows = &rows_[index * 3 * machines_];
  std::copy_n(&parents.rows_[parent * 3 * machines_], 3 * machines_, rows);
  Summary& summary = summaries_[index] = parents.summaries_[parent];
  const double setups = run_job(stage, summary.own_job, job, rows);
  float* remaining = rows + 2 * machines_;
  const auto sublots = static_cast<float>(tables_->sublots);
  for (std::size_t k = 0; k < machines_; ++k) {
    remaining[k] -= sublots * stage.side->work[k * tables_->padded_jobs + job];
  }
  summary.charges += stage.guide.setups * setups / tables_->machines -
                     stage.guide.hardness * tables_->hardness[job];
  summary.work += stage.job_work[job];
  summary.key ^= placed_hash(job, stage);
  summary.own_job = job;
  if (tables_->flowtime) {
    summary.flowtime += rows[machines_ - 1];
  } else {
    std::reverse(rows, remaining);
    std::reverse(remaining, remaining + machines_);
    std::swap(summary.own_job, summary.other_job);
  }

  std::copy_n(&parents.free_[parent * words_], words_, &free_[index * words_]);
  free_[index * words_ + job / 64] ^= 1ULL << job % 64;
  const std::size_t jobs = tables_->jobs;
  *std::copy_n(&parents.placed_[parent * jobs], stage.depth, &placed_[index * jobs]) = job;
}

void Layer::prefetch(std::size_t index, int placed) const {
  const auto fetch = [](const auto* first, std::size_t count) {
    for (std::size_t i = 0; i < count; i += 64 / sizeof(*first)) __builtin_prefetch(first + i);
    __builtin_prefetch(first + count);
  };
  fetch(&summaries_[index], 1);
  fetch(&rows_[index * 3 * machines_], 3 * machines_);
  fetch(&free_[index * words_], words_);
  fetch(&placed_[index * tables_->jobs], placed);
}

std::vector<std::uint64_t> Layer::free_in_any(std::size_t nodes) const {
  std::vector<std::uint64_t> any(words_);
  for (std::size_t node = 0; node < nodes; ++node) {
    for (std::size_t word = 0; word < words_; ++word) any[word] |= free_[node * words_ + word];
  }
  return any;
}

Parent Layer::as_parent(std::size_t index, const Stage& stage) const {
  const Summary& summary = summaries_[index];
  const float* rows = &rows_[index * 3 * machines_];
  const ShopSide& other = stage.at_front ? tables_->back : tables_->front;
  const double charges = summary.charges + stage.guide.hardness * other.outlook[summary.other_job];
  return {rows,
          rows + machines_,
          rows + 2 * machines_,
          stage.columns->setups_beside(stage.at_front, summary.own_job),
          &free_[index * words_],
          summary.flowtime + stage.multiplier * (charges + stage.work_weight * summary.work)};
}

std::uint32_t Layer::child_key(std::size_t index, Job job, const Stage& stage) const {
  const Summary& summary = summaries_[index];
  const std::uint32_t key = summary.key ^ placed_hash(job, stage);
  if (!tables_->has_setups && !tables_->flowtime) return key;
  return key ^ job_hash(job, Role::innermost) ^ job_hash(summary.other_job, Role::facing);
}

double Layer::objective(std::size_t index, const Stage& stage) const {
  const Summary& summary = summaries_[index];
  if (tables_->flowtime) return summary.flowtime;
  // The node has turned round since its last job, which the stage still describes.
  const float* rows = &rows_[index * 3 * machines_];
  const std::uint8_t* setups = tables_->setups_beside(*stage.side, summary.other_job);
  const bool meets = setups != nullptr && summary.own_job < tables_->jobs;
  const float* factors = stage.setup_factors + tables_->sublots * machines_;
  float makespan = 0;
  for (std::size_t k = 0; k < machines_; ++k) {
    const float setup = meets ? setups[k * tables_->padded_jobs + summary.own_job] * factors[k] : 0;
    makespan = std::max(makespan, rows[machines_ - 1 - k] + setup + rows[2 * machines_ - 1 - k]);
  }
  return makespan;
}

Sequence Layer::order(std::size_t index) const {
  const int jobs = tables_->jobs;
  Sequence order(jobs);
  for (int depth = 0; depth < jobs; ++depth) {
    const int by_turns = depth % 2 == 0 ? depth / 2 : jobs - 1 - depth / 2;
    order[tables_->flowtime ? depth : by_turns] = placed_[index * jobs + depth];
  }
  return order;
}

}  // namespace flowlab::permutation
