#include "flowlab/solvers/permutation/beam/setup_prices.hpp"

#include <algorithm>
#include <cmath>

#include "flowlab/solvers/permutation/tuning.hpp"

namespace flowlab::permutation {

SetupPrices price_setups(std::vector<float> costs, std::size_t jobs) {
  SetupPrices prices{std::vector<double>(jobs), std::vector<double>(jobs)};
  if (jobs < 3) return prices;
  double sum = 0;
  double squares = 0;
  for (std::size_t job = 0; job < jobs; ++job) costs[job * jobs + job] = 0;
  for (const double cost : costs) {
    sum += cost;
    squares += cost * cost;
  }
  const auto pairs = static_cast<double>(jobs * (jobs - 1));
  const double mean = sum / pairs;
  const double temperature =
      tuning::setup_blur * std::sqrt(std::max(1e-6, squares / pairs - mean * mean));
  std::vector<float>& shares = costs;
  for (float& share : shares) {
    share = std::exp(std::clamp(static_cast<float>((mean - share) / temperature), -40.0F, 40.0F));
  }
  for (std::size_t job = 0; job < jobs; ++job) shares[job * jobs + job] = 0;

  std::vector<double> rows(jobs, 1);
  std::vector<double> columns(jobs);
  for (int round = 0; round < tuning::setup_scalings; ++round) {
    std::ranges::fill(columns, 0);
    for (std::size_t i = 0; i < jobs; ++i) {
      for (std::size_t j = 0; j < jobs; ++j) columns[j] += shares[i * jobs + j] * rows[i];
    }
    for (double& column : columns) column = 1 / column;
    for (std::size_t i = 0; i < jobs; ++i) {
      double row = 0;
      for (std::size_t j = 0; j < jobs; ++j) row += shares[i * jobs + j] * columns[j];
      rows[i] = 1 / row;
    }
  }
  for (std::size_t job = 0; job < jobs; ++job) {
    prices.in[job] = temperature * std::log(columns[job]);
    prices.out[job] = temperature * std::log(rows[job]);
  }
  return prices;
}

}  // namespace flowlab::permutation
