#include <array>

#include <bit>
#include "flowlab/kernels/decoding/batch_decoder.hpp"
#include "flowlab/solvers/hybrid/methods.hpp"

namespace flowlab::hybrid {
namespace {

using namespace parallel;
using decoding::BatchDecoder;

std::optional<Instance> mirror_of(const Instance& instance) {
  if (!has_fixed_times(instance) || instance.problem.objective != Objective::makespan ||
      instance.shape().has_release_dates) {
    return std::nullopt;
  }
  Instance mirror = instance;
  std::ranges::reverse(mirror.parallel);
  for (auto job = mirror.processing.begin(); job != mirror.processing.end(); job += mirror.machines)
    std::reverse(job, job + mirror.machines);
  return mirror;
}

/// What the lanes do with these yields: each job takes the machine that is free first.
Orders orders_with_yields(const Instance& instance, Sequence queue,
                          const std::vector<std::uint32_t>& yields) {
  Orders orders;
  std::vector<double> ends(instance.jobs);
  for (int stage = 0; stage < instance.machines; ++stage) {
    if (stage > 0) std::ranges::sort(queue, {}, [&](Job job) { return std::pair(ends[job], job); });
    for (std::size_t i = 1; i < queue.size(); ++i) {
      if ((yields[stage] >> queue[i - 1] & 1) == 0) continue;
      std::swap(queue[i - 1], queue[i]);
      ++i;
    }
    std::vector<double> free(instance.parallel[stage]);
    orders.resize(orders.size() + free.size());
    for (const Job job : queue) {
      const auto machine = std::ranges::min_element(free);
      *machine = ends[job] = std::max(*machine, ends[job]) + instance.time(job, stage);
      orders.end()[machine - free.end()].push_back(job);
    }
  }
  return orders;
}

class OrderWalker : public Walker {
 public:
  struct State {
    Sequence order;
    bool is_mirrored = false;
    double objective = 0;
    Thermostat thermostat;
    /// By stage; empty where the decoder takes none.
    std::vector<std::uint32_t> yields;
  };

  OrderWalker(const Instance& instance, const Instance* mirror)
      : instance_(&instance), mirror_(mirror), is_rough_(is_rough(instance)) {
    decoders_.emplace_back(instance);
    if (mirror) decoders_.emplace_back(*mirror);
  }

  State state;

  void begin(Sequence order, bool is_mirrored) {
    state = {std::move(order), is_mirrored};
    state.yields.resize(decoder().takes_yields() ? instance_->machines : 0);
    decoder().fill(state.order);
    decoder().score({&state.objective, 1});
    keep_if_best();
  }

  double walk(double cooled, double work) {
    // Without lanes, a batch gains nothing.
    const int count = decoder().has_lanes() ? decoding::width : 1;
    const auto batch_uphill = is_rough_ ? tuning::rough_batch_uphill : tuning::batch_uphill;
    state.thermostat.aim_at(count > 1 ? batch_uphill : tuning::order_uphill, cooled);
    const double hottest =
        counts_jobs() ? cooled_to(tuning::tardy_jobs_temperature, cooled) : HUGE_VAL;
    for (; work > 0 && state.order.size() > 1; work -= count * decoder().nanoseconds())
      move(count, hottest);
    return state.objective;
  }

  Sequence solution() const {
    if (!best_.is_mirrored && best_.yields.empty()) return best_.order;
    const Instance& shop = best_.is_mirrored ? *mirror_ : *instance_;
    Sequence solution =
        with_breaks(best_.yields.empty() ? orders_of(shop, best_.order)
                                         : orders_with_yields(shop, best_.order, best_.yields));
    if (best_.is_mirrored) std::ranges::reverse(solution);
    return solution;
  }

 private:
  struct Change {
    int from;
    int to;
    bool is_swap;
    /// Or these jobs begin or cease to yield at this stage.
    int stage = 0;
    std::uint32_t toggled = 0;

    template <class At>
    void apply(const At& at) const {
      if (is_swap) return std::swap(at(from), at(to));
      const Job job = at(from);
      const int step = from < to ? 1 : -1;
      for (int position = from; position != to; position += step)
        at(position) = at(position + step);
      at(to) = job;
    }
  };

  BatchDecoder& decoder() { return decoders_[state.is_mirrored ? 1 : 0]; }

  bool counts_jobs() const { return instance_->problem.objective == Objective::tardy_jobs; }

  void keep_if_best() {
    if (!improves(state.objective, best_objective)) return;
    best_objective = state.objective;
    best_ = state;
  }

  /// Each doubling of the distance is about as likely.
  Change random_change() {
    const int jobs = static_cast<int>(state.order.size());
    if (!state.yields.empty() && random.chance(tuning::yield_share)) {
      const int stage = random.between(1, instance_->machines - 1);
      const std::uint32_t own = state.yields[stage];
      return {0, 0, true, stage, own != 0 && random.chance(0.1) ? own : 1U << random.below(jobs)};
    }
    const int least = is_rough_ ? tuning::least_rough_reach : tuning::least_reach;
    const int doublings = random.below(std::bit_width(static_cast<unsigned>(jobs / 4)) + 1);
    // A tardy job belongs at the end, wherever it is now.
    const int reach = counts_jobs() ? jobs : least << doublings;
    const int from = random.below(jobs);
    const int to = random.between(std::max(0, from - reach), std::min(jobs - 1, from + reach) - 1);
    return {from, to + (to >= from ? 1 : 0), random.chance(tuning::swap_share)};
  }

  /// Of the neighbours that Metropolis's rule would take, the one that it takes most readily.
  void move(int count, double hottest) {
    std::array<Change, decoding::width> changes{};
    std::array<double, decoding::width> values{};
    BatchDecoder& batch = decoder();
    batch.fill(state.order);
    lane_yields_.resize(state.yields.size());
    for (std::size_t k = 0; k < lane_yields_.size(); ++k)
      lane_yields_[k].fill(static_cast<std::int32_t>(state.yields[k]));
    for (int lane = 0; lane < count; ++lane) {
      changes[lane] = random_change();
      if (const Change& own = changes[lane]; own.toggled != 0)
        lane_yields_[own.stage][lane] ^= static_cast<std::int32_t>(own.toggled);
      changes[lane].apply([&](int position) -> Job& { return batch.at(position, lane); });
    }
    batch.score(std::span(values).first(count), lane_yields_);
    evaluations += count;
    const double temperature = std::min(hottest, state.thermostat.temperature());
    int chosen = -1;
    double margin = 0;
    double least_rise = INFINITY;
    for (int lane = 0; lane < count; ++lane) {
      const double rise = values[lane] - state.objective;
      if (improves(state.objective, values[lane])) least_rise = std::min(least_rise, rise);
      if (rise > 8 * temperature) continue;
      const Change& change = changes[lane];
      const bool adds_yield =
          change.toggled != 0 && (change.toggled & ~state.yields[change.stage]) != 0;
      const double own =
          temperature * (allowed_rise(random) - (adds_yield ? tuning::yield_price : 0)) - rise;
      if (own < margin) continue;
      margin = own;
      chosen = lane;
    }
    if (std::isfinite(least_rise))
      state.thermostat.note(least_rise, chosen >= 0 && improves(state.objective, values[chosen]));
    if (chosen < 0) return;
    changes[chosen].apply([&](int position) -> Job& { return state.order[position]; });
    if (!state.yields.empty()) state.yields[changes[chosen].stage] ^= changes[chosen].toggled;
    state.objective = values[chosen];
    keep_if_best();
  }

  const Instance* instance_;
  const Instance* mirror_;
  bool is_rough_;
  decoding::Yields lane_yields_;
  std::vector<BatchDecoder> decoders_;
  State best_;
};

}  // namespace

std::vector<Sequence> walk_by_orders(Search& search, const Sequence& start, Stretch stretch) {
  const auto mirror = mirror_of(search.instance());
  std::vector walkers(stretch.walkers, OrderWalker(search.instance(), mirror ? &*mirror : nullptr));
  for (std::size_t i = 0; i < walkers.size(); ++i) walkers[i].begin(start, mirror && i % 2 == 1);
  anneal(search, walkers, stretch);
  std::vector<Sequence> solutions;
  solutions.reserve(walkers.size());
  for (const OrderWalker& walker : walkers) solutions.push_back(walker.solution());
  return solutions;
}

}  // namespace flowlab::hybrid
