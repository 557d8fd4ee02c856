#include "flowlab/bounds/paths/soft_order.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "flowlab/bounds/paths/tuning.hpp"

namespace flowlab::paths {
namespace {

/// Sums run over groups of this many jobs, so that threads do not change their rounding.
constexpr int group_size = 4;

int groups_of(const Grid& grid) { return (grid.jobs + group_size - 1) / group_size; }

/// Where each stretch begins, and the last ends. Weights change fastest at the order's two ends.
std::vector<int> stretch_limits(int jobs) {
  std::vector<int> limits{1};
  while (limits.back() < jobs) {
    const double first = limits.back();
    const double length =
        std::min({tuning::stretch_growth * first, (jobs - first) / (1 + 1 / tuning::stretch_growth),
                  tuning::longest_stretch * jobs});
    limits.push_back(limits.back() + std::max(1, static_cast<int>(length)));
  }
  return limits;
}

std::vector<float> padded_zeros(const Grid& grid) {
  std::vector<float> row(grid.size, barred);
  std::fill_n(row.begin(), grid.jobs, 0);
  return row;
}

float sum_of_parts(const std::vector<float>& sums, int index) {
  const auto first = sums.begin() + static_cast<std::ptrdiff_t>(index * row_block);
  return std::accumulate(first, first + row_block, 0.0F);
}

}  // namespace

SoftOrder::SoftOrder(const Grid& grid, int threads)
    : grid_(&grid),
      threads_(threads),
      stretch_at_(grid.jobs + 1),
      prices_(padded_zeros(grid)),
      costs_(grid.jobs * grid.size),
      shares_(costs_.size()),
      means_(static_cast<std::size_t>(grid.jobs) * grid.terms()) {
  const std::vector<int> limits = stretch_limits(grid.jobs);
  for (std::size_t i = 1; i < limits.size(); ++i) {
    const std::vector<float> row(grid.size);
    stretches_.push_back({limits[i - 1], limits[i], padded_zeros(grid), row, row, shares_});
    stretches_.back().sums.resize(static_cast<std::size_t>(groups_of(grid)) * grid.pair_terms());
  }
  for (const Stretch& stretch : stretches_) {
    std::fill_n(&stretch_at_[stretch.first], stretch.end - stretch.first, &stretch);
  }
}

double SoftOrder::nanoseconds(const Shape& shape) {
  const double jobs = shape.jobs;
  const auto row = [&](int terms) { return 50 + 3 * terms + jobs * (0.4 + 0.065 * terms); };
  const auto stretches = static_cast<double>(stretch_limits(shape.jobs).size());
  return jobs *
         (3 * row(shape.machines) + stretches * row(shape.machines * (shape.has_setups ? 2 : 1)));
}

double SoftOrder::bytes(const Shape& shape) {
  const auto stretches = static_cast<double>(stretch_limits(shape.jobs).size());
  return shape.jobs * ((shape.jobs + 16) * 4 * (stretches + 2) + 2 * stretches * shape.machines);
}

void SoftOrder::respond(const TermTable& weights, float temperature) {
  const int jobs = grid_->jobs;
  const int groups = groups_of(*grid_);
  temperature_ = temperature;
  for (Stretch& stretch : stretches_) average_weights(stretch, weights);
#pragma omp parallel num_threads(threads_)
  {
#pragma omp for
    for (Job job = 0; job < jobs; ++job) choose_predecessors(job);
#pragma omp for
    for (int position = 0; position < jobs; ++position) price_position(position, weights);
#pragma omp single
    balance_jobs();
#pragma omp for
    for (int position = 0; position < jobs; ++position) {
      fill_position(position);
      average_own_terms(position);
    }
#pragma omp for
    for (Stretch& stretch : stretches_) balance_predecessors(stretch);
#pragma omp for nowait
    for (int group = 0; group < groups; ++group) sum_pair_terms(group);
  }
  for (const Stretch& stretch : stretches_) average_pair_terms(stretch);
}

void SoftOrder::average_weights(Stretch& stretch, const TermTable& weights) const {
  const Grid& grid = *grid_;
  stretch.weights.resize(grid.pair_terms());
  for (int term = 0; term < grid.pair_terms(); ++term) {
    double sum = 0;
    for (int position = stretch.first; position < stretch.end; ++position) {
      sum += weights[position * grid.terms() + grid.first_pair_term() + term];
    }
    stretch.weights[term] = tame(grid.pair_units[term] * sum / (stretch.end - stretch.first));
  }
}

void SoftOrder::choose_predecessors(Job job) {
  const Grid& grid = *grid_;
  for (Stretch& stretch : stretches_) {
    float* shares = &stretch.shares[job * grid.size];
    grid.rows.mix_bytes(stretch.lead_prices.data(), grid.pairs_into(job), stretch.weights.data(),
                        grid.pair_terms(), grid.size, shares);
    shares[job] = barred;
    stretch.entry_costs[job] = grid.rows.soften(shares, grid.size, temperature_);
  }
}

void SoftOrder::price_position(int position, const TermTable& weights) {
  const Grid& grid = *grid_;
  const int terms = grid.own_terms(position);
  const auto first = weights.begin() + static_cast<std::ptrdiff_t>(position) * grid.terms();
  std::vector<float> own(terms);
  std::transform(first, first + terms, own.begin(), tame);
  float* costs = &costs_[position * grid.size];
  std::fill_n(costs, grid.size, 0);
  grid.rows.mix(costs, grid.job_terms.data(), own.data(), terms, grid.size, costs);
  if (const Stretch* here = stretch_at_[position]) add_row(costs, here->entry_costs, 1, costs);
  if (const Stretch* next = stretch_at_[position + 1]) add_row(costs, next->lead_prices, -1, costs);
  std::fill(costs + grid.jobs, costs + grid.size, 0);
  fill_position(position);
}

void SoftOrder::fill_position(int position) {
  float* shares = &shares_[position * grid_->size];
  add_row(&costs_[position * grid_->size], prices_, 1, shares);
  grid_->rows.soften(shares, grid_->size, temperature_);
}

void SoftOrder::balance_jobs() {
  const std::vector<float> taken = shares_between(0, grid_->jobs);
  for (Job job = 0; job < grid_->jobs; ++job) prices_[job] += temperature_ * std::log2(taken[job]);
}

void SoftOrder::balance_predecessors(Stretch& stretch) const {
  const Grid& grid = *grid_;
  stretch.placed = shares_between(stretch.first, stretch.end);
  const std::vector<float> offered = shares_between(stretch.first - 1, stretch.end - 1);
  std::vector<float> followed(grid.size);
  grid.rows.mix(followed.data(), stretch.shares.data(), stretch.placed.data(), grid.jobs, grid.size,
                followed.data());
  for (Job job = 0; job < grid.jobs; ++job) {
    stretch.lead_prices[job] +=
        tuning::lead_step * temperature_ *
        std::log2((followed[job] + tuning::least_share) / (offered[job] + tuning::least_share));
  }
}

void SoftOrder::average_own_terms(int position) {
  const Grid& grid = *grid_;
  const int terms = grid.own_terms(position);
  std::vector<float> sums(terms * row_block);
  grid.rows.weigh(&shares_[position * grid.size], 1, grid.job_terms.data(), terms, grid.size,
                  sums.data());
  for (int term = 0; term < terms; ++term) {
    means_[position * grid.terms() + term] = sum_of_parts(sums, term);
  }
}

void SoftOrder::sum_pair_terms(int group) {
  const Grid& grid = *grid_;
  const int terms = grid.pair_terms();
  std::vector<float> sums;
  for (Stretch& stretch : stretches_) {
    sums.assign(terms * row_block, 0);
    for (Job job = group * group_size; job < std::min(grid.jobs, (group + 1) * group_size); ++job) {
      if (stretch.placed[job] < tuning::least_share) continue;
      grid.rows.weigh_bytes(&stretch.shares[job * grid.size], stretch.placed[job],
                            grid.pairs_into(job), terms, grid.size, sums.data());
    }
    for (int term = 0; term < terms; ++term) {
      stretch.sums[group * terms + term] = sum_of_parts(sums, term);
    }
  }
}

void SoftOrder::average_pair_terms(const Stretch& stretch) {
  const Grid& grid = *grid_;
  for (int term = 0; term < grid.pair_terms(); ++term) {
    double sum = 0;
    for (std::size_t at = term; at < stretch.sums.size(); at += grid.pair_terms()) {
      sum += stretch.sums[at];
    }
    const double mean = grid.pair_units[term] * sum / (stretch.end - stretch.first);
    for (int position = stretch.first; position < stretch.end; ++position) {
      means_[position * grid.terms() + grid.first_pair_term() + term] = mean;
    }
  }
}

void SoftOrder::add_row(const float* base, const std::vector<float>& row, float weight,
                        float* sum) const {
  grid_->rows.mix(base, row.data(), &weight, 1, grid_->size, sum);
}

std::vector<float> SoftOrder::shares_between(int first, int end) const {
  const std::vector<float> ones(end - first, 1);
  std::vector<float> sums(grid_->size);
  grid_->rows.mix(sums.data(), &shares_[first * grid_->size], ones.data(), end - first, grid_->size,
                  sums.data());
  return sums;
}

}  // namespace flowlab::paths
