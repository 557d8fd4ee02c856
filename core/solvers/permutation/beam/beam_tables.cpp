#include "flowlab/solvers/permutation/beam/beam_tables.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "flowlab/solvers/permutation/beam/setup_prices.hpp"
#include "flowlab/solvers/permutation/tuning.hpp"

namespace flowlab::permutation {
namespace {

double power_of_two_scale(const Instance& instance) {
  const double longest = std::max(std::ranges::max(instance.processing), instance.setups.largest());
  return longest > 1e-300 ? std::ldexp(1.0, -std::ilogb(longest)) : 1;
}

/// The time that one unit of a byte stands for. Outliers saturate rather than blur the rest.
double byte_step(const SetupTimes& setups) {
  if (setups.wide().empty()) return 1;
  std::vector<double> sample;
  const std::size_t stride = setups.size() / 4096 + 1;
  for (std::size_t i = 0; i < setups.size(); i += stride) {
    if (setups.wide()[i] > 0) sample.push_back(setups.wide()[i]);
  }
  if (sample.empty()) sample.push_back(setups.largest());
  std::ranges::sort(sample);
  return std::max(1e-300, std::min(sample.back(), 8 * sample[sample.size() / 2]) / 255);
}

}  // namespace

BeamTables::BeamTables(const Instance& instance)
    : jobs(instance.jobs),
      padded_jobs(padded(jobs)),
      machines(instance.machines),
      sublots(instance.problem.sublots),
      flowtime(instance.problem.objective == Objective::flowtime),
      has_setups(!instance.setups.empty()),
      repeats_setups(instance.problem.setup_every_sublot),
      learns(!instance.problem.learning.is_none()),
      scale(power_of_two_scale(instance)),
      loads(machines),
      hardness(jobs) {
  front.outlook = back.outlook = std::vector<float>(jobs + 1);
  copy_work(instance);
  copy_factors(instance, has_setups ? copy_setups(instance) : 0);
  if (has_setups) rate_setups();
}

std::vector<double> BeamTables::machine_shares(double bias) const {
  const double heaviest = std::ranges::max(loads);
  const double chance_difference = work_spread * std::sqrt(jobs) + 1e-9;
  std::vector<double> shares(machines);
  for (int k = 0; k < machines; ++k)
    shares[k] = std::exp(bias * (loads[k] - heaviest) / chance_difference);
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= total;
  return shares;
}

double BeamTables::mean_factor(int machine, int first, int last) const {
  return (factor_sums_[last * machines + machine] - factor_sums_[first * machines + machine]) /
         (last - first);
}

void BeamTables::copy_work(const Instance& instance) {
  front.work.resize(machines * padded_jobs);
  back.work.resize(machines * padded_jobs);
  double variance = 0;
  for (Job job = 0; job < jobs; ++job) {
    const double mean = scale * instance.total_time(job) / machines;
    double squares = 0;
    for (int k = 0; k < machines; ++k) {
      const double time = scale * instance.time(job, k);
      front.work[k * padded_jobs + job] = static_cast<float>(time / sublots);
      back.work[(machines - 1 - k) * padded_jobs + job] = static_cast<float>(time / sublots);
      loads[k] += static_cast<float>(time);
      squares += (time - mean) * (time - mean);
    }
    hardness[job] = static_cast<float>(std::sqrt(squares / machines));
    variance += squares / std::max(1, machines - 1) / jobs;
    mean_work += mean / jobs;
  }
  work_spread = std::max(std::sqrt(3 * variance), mean_work / 1000);
}

double BeamTables::copy_setups(const Instance& instance) {
  const double step = byte_step(instance.setups);
  const std::size_t rows = machines * padded_jobs;
  front.setups.resize((jobs + 1) * rows);
  back.setups.resize((jobs + 1) * rows);
  for (int k = 0; k < machines; ++k) {
    for (Job previous = 0; previous < jobs; ++previous) {
      for (Job next = 0; next < jobs; ++next) {
        const auto byte = static_cast<std::uint8_t>(
            std::min(255.0, instance.setups(k, previous, next) / step) + 0.499);
        front.setups[(previous == next ? jobs : previous) * rows + k * padded_jobs + next] = byte;
        back.setups[next * rows + (machines - 1 - k) * padded_jobs + previous] = byte;
      }
    }
  }
  return step * scale;
}

void BeamTables::copy_factors(const Instance& instance, double setup_step) {
  const int positions = jobs * sublots;
  const FactorTable learning(instance.problem.learning, positions, machines);
  const FactorTable setup_learning(instance.problem.setup_learning, positions + 1, machines);
  factor_sums_.resize((jobs + 1) * machines);
  for (int i = 0; i < positions; ++i) {
    for (int k = 0; k < machines; ++k) {
      front.factors.push_back(static_cast<float>(learning(i, k)));
      back.factors.push_back(static_cast<float>(learning(positions - 1 - i, machines - 1 - k)));
      front.setup_factors.push_back(static_cast<float>(setup_step * setup_learning(i, k)));
      // From the back, a setup belongs to the job that is already there.
      back.setup_factors.push_back(
          static_cast<float>(setup_step * setup_learning(positions - i, machines - 1 - k)));
      double& sum = factor_sums_[(i / sublots + 1) * machines + k];
      if (i % sublots == 0) sum = factor_sums_[i / sublots * machines + k];
      sum += learning(i, k) / sublots;
    }
  }
}

void BeamTables::rate_setups() {
  const double factor =
      std::accumulate(front.setup_factors.begin(), front.setup_factors.end(), 0.0) /
      static_cast<double>(front.setup_factors.size()) * (repeats_setups ? sublots : 1);
  const std::vector<double> shares = machine_shares(tuning::setup_bottleneck_bias);
  const std::size_t count = jobs;
  std::vector<float> costs(count * count);
  double sum = 0;
  double squares = 0;
  for (Job job = 0; job < jobs && jobs > 1; ++job) {
    float* totals = &costs[job * count];
    for (int k = 0; k < machines; ++k) {
      const std::uint8_t* row = setups_beside(front, job) + k * padded_jobs;
      const auto share = static_cast<float>(shares[k]);
      for (std::size_t next = 0; next < count; ++next)
        totals[next] += share * static_cast<float>(row[next]);
      const double sample = row[(job + 1 + k % (jobs - 1)) % jobs];
      sum += sample;
      squares += sample * sample;
    }
  }
  const double samples = 1.0 * jobs * machines;
  setup_spread = factor * std::sqrt(3 * std::max(0.0, squares - sum * sum / samples) / samples);
  const SetupPrices prices = price_setups(std::move(costs), count);
  for (Job job = 0; job < jobs; ++job) {
    front.outlook[job] = static_cast<float>(factor * prices.out[job]);
    back.outlook[job] = static_cast<float>(factor * prices.in[job]);
    hardness[job] = tuning::unevenness * hardness[job] + front.outlook[job] + back.outlook[job];
  }
}

}  // namespace flowlab::permutation
