#include "flowlab/solvers/no_wait/bound/subgradients.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "flowlab/solvers/no_wait/tuning.hpp"

namespace flowlab::no_wait {

Trials::Trials(std::vector<double> start, std::vector<double> units, double reach, double lowest)
    : start_(std::move(start)),
      units_(std::move(units)),
      reach_(reach),
      lowest_(lowest),
      current_(start_),
      sums_(start_.size()) {}

void Trials::move(const std::vector<double>& direction, double length, bool counts_in_mean) {
  for (std::size_t i = 0; i < current_.size(); ++i) {
    const double farthest = reach_ * units_[i];
    current_[i] = std::clamp(current_[i] + length * units_[i] * direction[i],
                             std::max(lowest_, start_[i] - farthest), start_[i] + farthest);
    if (counts_in_mean) sums_[i] += current_[i];
  }
  if (counts_in_mean) ++summed_;
}

std::vector<double> Trials::mean() const {
  std::vector<double> means = sums_;
  for (double& mean : means) mean /= summed_;
  return means;
}

const std::vector<double>& Momentum::direction_after(SequenceView walk) {
  direction_.assign(mean_.size(), 1);
  for (const Job job : walk) --direction_[job];
  for (std::size_t job = 0; job < mean_.size(); ++job) {
    mean_[job] += tuning::momentum_rate * (direction_[job] - mean_[job]);
    direction_[job] = mean_[job] + tuning::latest_subgradient_weight * direction_[job];
  }
  return direction_;
}

std::vector<double> usual_spreads(const Layers& pool, const Labels& to_go) {
  std::vector<double> spreads;
  std::vector<double> sample;
  for (std::size_t position = 0; position < pool.size(); ++position) {
    const auto cost = [&](const Layer::Arc& arc) {
      return arc.cost + to_go[position + 1][arc.next].costs[0];
    };
    sample.clear();
    for (std::size_t job = 0; job < to_go.size(); job += 1 + to_go.size() / 32) {
      const auto arcs = pool[position].arcs_of(pool[position].nodes[job]);
      sample.push_back(std::abs(cost(arcs[arcs.size() / 2]) - cost(arcs.front())));
    }
    const auto median = sample.begin() + std::ssize(sample) / 2;
    std::nth_element(sample.begin(), median, sample.end());
    spreads.push_back(*median);
  }
  return spreads;
}

std::vector<double> step_units(const std::vector<double>& spreads, const Detours& detours) {
  const std::size_t size = detours.size();
  const double mean = mean_of(spreads);
  std::vector<double> units(size, mean);
  std::vector<float> least(size, std::numeric_limits<float>::infinity());
  for (std::size_t position = 0; position < size; ++position) {
    for (std::size_t job = 0; job < size; ++job) {
      if (detours[position][job] >= least[job]) continue;
      least[job] = detours[position][job];
      units[job] = (spreads[std::min(position, size - 2)] + mean) / 2;
    }
  }
  return units;
}

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

}  // namespace flowlab::no_wait
