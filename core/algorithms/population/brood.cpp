#include "flowlab/algorithms/population/brood.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <cmath>

namespace flowlab {
namespace {

/// A wave takes at most a millisecond, or a hundredth of the time limit. The guess at its cost
/// rests on the sizes alone, so that a replay looks at the clock in the same places.
int wave_size(const Search& search, double build_seconds) {
  constexpr double unlimited = 1e9;
  const auto limit = search.time_limit();
  if (!limit) return static_cast<int>(unlimited);
  const Instance& instance = search.instance();
  const double per_operation = instance.setups.empty() ? 1.5e-9 : 3e-9;
  const double per_job = 80e-9 + per_operation * instance.machines * instance.problem.sublots;
  // A user's objective may be in Python.
  const double slowness = (instance.problem.objective == Objective::custom ? 20 : 1) *
                          (instance.parallel.empty() ? instance.problem.factories : 8);
  const double per_order = build_seconds + slowness * per_job * instance.jobs;
  return static_cast<int>(std::clamp(std::max(1e-3, *limit / 100) / per_order, 1.0, unlimited));
}

/// Equally many pieces for each thread, which fill the kernels' 8 to 32 lanes where they can.
int piece_size(int count, int threads, bool builds_are_slow) {
  if (builds_are_slow) return std::clamp(count / (6 * threads), 1, 16);
  const int pieces = threads * ((count - 1) / (32 * threads) + 1);
  const int size = (count - 1) / pieces + 1;
  const int filled = (size + 7) / 8 * 8;
  return pieces > threads ? filled : size;
}

}  // namespace

Brood::Brood(Search& search, double build_seconds)
    : search_(&search), build_seconds_(build_seconds), wave_(wave_size(search, build_seconds)) {}

bool Brood::make(int count, const Builder& build, std::span<const double> known) {
  if (std::ssize(orders_) < count) {
    orders_.resize(count);
    scores_.resize(count);
    places_.resize(count);
    objectives_.resize(count);
  }
  std::ranges::copy(known, objectives_.begin());
  indices_.clear();
  for (int first = 0; first < count; first += wave_) {
    if (!search_->best().empty() && search_->out_of_time()) return false;
    const int size = std::min(wave_, count - first);
    const int place = static_cast<int>(indices_.size());
    for (int index = first; index < first + size; ++index) {
      places_[index] = static_cast<int>(indices_.size());
      if (known.empty() || std::isnan(known[index])) indices_.push_back(index);
    }
    const int built = static_cast<int>(indices_.size()) - place;
    make_wave(place, built, build);
    for (int at = place; at < place + built; ++at) objectives_[indices_[at]] = scores_[at];
    search_->count_evaluations(size - built);
    const Move best = earliest_best(std::span(objectives_).subspan(first, size));
    const int index = first + best.position;
    if (known.empty() || std::isnan(known[index])) search_->offer(order(index), best.objective);
  }
  return true;
}

void Brood::make_wave(int first, int count, const Builder& build) {
  Evaluator& evaluator = search_->evaluator();
  if (search_->threads() == 1 || count <= 1) return make_range(first, count, build, evaluator);
  const auto& evaluators = search_->thread_evaluators();
  const double start = omp_get_wtime();
  // The greedy first population is one long loop, with no later ones to learn for.
  const bool surely_long = count * build_seconds_ > 2e-3;
  if (surely_long || team_.parallel()) {
    // Each thread starts on its own half share. The rest goes in pieces to whoever is free,
    // because cores seldom run equally fast.
    const int piece = piece_size(count, search_->threads(), surely_long);
    const int own = count / (2 * search_->threads() * piece) * piece;
    std::atomic<int> next = 0;
    // Always the whole team: a smaller one would end threads whose clocks the run reads.
#pragma omp parallel num_threads(search_->threads())
    {
      const int thread = omp_get_thread_num();
      const int shared = own * omp_get_num_threads();
      make_range(first + thread * own, own, build, *evaluators[thread]);
      for (int at = 0; (at = shared + next.fetch_add(piece)) < count;) {
        make_range(first + at, std::min(piece, count - at), build, *evaluators[thread]);
      }
    }
  } else {
    make_range(first, count, build, evaluator);
  }
  const double end = omp_get_wtime();
  if (!surely_long) team_.record(count, end - start, start - last_wave_end_.value_or(start));
  last_wave_end_ = end;
}

void Brood::make_range(int first, int count, const Builder& build, Evaluator& evaluator) {
  // Enough to fill a wide kernel, few enough to be scored while they are in the cache.
  constexpr int batch = 64;
  for (const int end = first + count; first < end; first += batch) {
    const int size = std::min(batch, end - first);
    for (int place = first; place < first + size; ++place) {
      if (place + 1 < end) prefetch(orders_[place + 1]);
      build(indices_[place], orders_[place]);
    }
    evaluator.objectives(std::span(orders_).subspan(first, size),
                         std::span(scores_).subspan(first, size));
  }
}

std::vector<Random> random_streams(Search& search, int count) {
  const std::uint64_t seed = search.random().next_seed();
  std::vector<Random> streams;
  streams.reserve(count);
  for (int stream = 0; stream < count; ++stream) streams.emplace_back(seed, stream);
  return streams;
}

std::optional<std::string> population_refusal(const Shape& shape, double orders) {
  if (orders <= 1e7 && orders * shape.jobs <= 2.5e8) return std::nullopt;
  return "its population would be too large to hold (over 10 million orders, or 250 million jobs "
         "in all)";
}

}  // namespace flowlab
