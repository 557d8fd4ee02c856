#include "flowlab/solvers/blocking/annealing.hpp"

#include <array>
#include <bit>
#include <memory>

#include "flowlab/model/coverage.hpp"
#include "flowlab/solvers/blocking/estimates.hpp"
#include "flowlab/solvers/blocking/tuning.hpp"
#include "flowlab/solvers/parallel/annealing.hpp"

namespace flowlab::blocking {
namespace {

const tuning::Habits& habits_of(const Instance& instance) {
  return instance.setups.empty() ? tuning::plain : tuning::with_setups;
}

/// Draws a limit as Metropolis's rule does, and makes the first move within it of those that the
/// estimates propose.
class Mover {
 public:
  Mover(const Instance& instance, const LaneTimes& times, std::span<const double> setups)
      : jobs_(instance.jobs),
        step_work_((setups.empty() ? 1 : 1.6) * (4 + instance.machines)),
        pass_work_((setups.empty() ? 10 : 25) + 0.025 * static_cast<double>(times.entries)),
        habits_(habits_of(instance)),
        line_(instance, setups),
        estimates_(times, line_) {}
  Mover(const Mover&) = delete;

  Line& line() { return line_; }
  double work() const {
    return other_work_ + step_work_ * line_.steps() + pass_work_ * estimates_.passes();
  }

  void load(SequenceView order) {
    line_.load(order);
    estimates_.follow_line();
  }

  /// Gives up once its work is past `until`.
  bool try_move(Random& random, double allowed, double unit, double until) {
    allowed_ = allowed;
    until_ = until;
    other_work_ += 80;
    const double kind = random.unit();
    if (kind < habits_.exchange_share) return exchange_pieces(random, habits_.dearest_jump * unit);
    if (kind < habits_.exchange_share + habits_.swap_share) return swap_jobs(random);
    if (kind > 1 - tuning::nearby_share) return move_nearby(random);
    return insert_piece(random);
  }

 private:
  bool take(const Splice& move) {
    other_work_ += step_work_;
    if (!(line_.rise(move) <= allowed_)) return false;
    line_.apply(move);
    estimates_.follow_line();
    other_work_ += 2.0 * jobs_ + 3 * step_work_ * static_cast<double>(line_.changed().size());
    return true;
  }

  /// Exchanges the two pieces between three gaps.
  bool exchange(int first, int middle, int end) {
    return take({first, {{middle, end}, {first, middle}}});
  }

  bool swap(int one, int other) {
    const auto [first, last] = std::minmax(one, other);
    return take({first, {{last, last + 1}, {first + 1, last}, {first, first + 1}}});
  }

  /// Tries the jobs in a random turn until one succeeds.
  template <class Attempt>
  bool any_of(std::span<int> jobs, Random& random, const Attempt& attempt) {
    for (int left = static_cast<int>(jobs.size()); left > 0 && work() < until_; --left) {
      const int drawn = left == 1 ? 0 : random.below(left);
      other_work_ += 8;
      if (attempt(std::exchange(jobs[drawn], jobs[left - 1]))) return true;
    }
    return false;
  }

  bool insert_piece(Random& random) {
    const int length = random.chance(0.5) ? 1 : random.between(1, Estimates::longest_piece);
    const int first = random.between(0, jobs_ - length);
    const int end = first + length;
    return any_of(estimates_.insertions({first, end}, allowed_), random, [&](Job job) {
      const int gap = line_.gap_after(job);
      return gap < first ? exchange(gap, first, end) : gap > end && exchange(first, end, gap);
    });
  }

  bool swap_jobs(Random& random) {
    const Job job = random.below(jobs_);
    return any_of(estimates_.swaps(job, allowed_), random, [&](Job other) {
      return other != job && other != jobs_ &&
             swap(line_.gap_after(job) - 1, line_.gap_after(other) - 1);
    });
  }

  /// The estimates are poor for changes that lie close together.
  bool move_nearby(Random& random) {
    const int first = random.below(jobs_ - 1);
    const int end = std::min(jobs_, first + random.between(2, tuning::nearby_span));
    const int kind = random.below(3);
    return kind == 0 ? swap(first, end - 1) : exchange(first, kind == 1 ? first + 1 : end - 1, end);
  }

  /// The order jumps from one gap to a second, from there to a third and from there to the first.
  bool exchange_pieces(Random& random, double jump) {
    const int first = random.below(jobs_ + 1);
    const Job from = line_.before(first);
    const int shortest = tuning::shortest_exchanged;
    return any_of(estimates_.jumps(from, jump), random, [&](Job to) {
      const int second = line_.gap_after(to);
      if (std::abs(second - first) < shortest) return false;
      other_work_ += 10 + 0.05 * jobs_;
      return any_of(estimates_.returns(from, to, allowed_), random, [&](Job back) {
        std::array gaps{first, second, line_.gap_after(back)};
        // In any other turn, the jumps would close a loop.
        std::rotate(gaps.begin(), std::ranges::min_element(gaps), gaps.end());
        return gaps[1] - gaps[0] >= shortest && gaps[2] - gaps[1] >= shortest &&
               exchange(gaps[0], gaps[1], gaps[2]);
      });
    });
  }

  int jobs_;
  double step_work_;
  double pass_work_;
  tuning::Habits habits_;
  double other_work_ = 0;
  double allowed_ = 0;
  double until_ = 0;
  Line line_;
  Estimates estimates_;
};

struct OrderWalker : parallel::Walker {
  double walk(double cooled, double work) {
    Line& line = mover->line();
    if (!std::ranges::equal(state, line.order())) mover->load(state);
    const double temperature = unit * parallel::cooled_to(cooling, cooled);
    double least = best_objective;
    for (until += work; mover->work() < until;) {
      const double allowed = temperature * parallel::allowed_rise(random);
      if (!mover->try_move(random, allowed, unit, until) || !improves(line.makespan(), least))
        continue;
      least = line.makespan();
      best.assign(line.order().begin(), line.order().end());
    }
    if (least < best_objective) best_objective = line.score(best);
    state.assign(line.order().begin(), line.order().end());
    return line.makespan();
  }
  const Sequence& solution() const { return best; }

  std::unique_ptr<Mover> mover;
  double unit = 0;
  parallel::tuning::Cooling cooling{};
  Sequence state;
  Sequence best;
  double until = 0;
};

/// Jobs block each other only as far as their times differ.
double mean_deviation(const Instance& instance) {
  double sum = 0;
  for (int k = 0; k < instance.machines; ++k) {
    double mean = 0;
    for (Job job = 0; job < instance.jobs; ++job) mean += instance.time(job, k) / instance.jobs;
    for (Job job = 0; job < instance.jobs; ++job) sum += std::abs(instance.time(job, k) - mean);
  }
  return sum / static_cast<double>(instance.processing.size());
}

double setup_deviation(const Instance& instance) {
  if (instance.setups.empty()) return 0;
  // Two of a machine's setups differ by 4/3 of their mean deviation, if they are uniform.
  double sum = 0;
  for (int k = 0; k < instance.machines; ++k) {
    for (Job job = 0; job < instance.jobs; ++job) {
      sum += std::abs(instance.setups(k, job, (job + 1) % instance.jobs) -
                      instance.setups(k, job, (job + 2) % instance.jobs));
    }
  }
  return 0.75 * sum / static_cast<double>(instance.processing.size());
}

double effort_of(const Search& search) {
  const double work = parallel::budget_work(search);
  if (!std::isfinite(work)) return 0;
  return work / search.jobs() / static_cast<double>(search.instance().processing.size());
}

bool follows_beams(const Search& search) { return search.jobs() >= tuning::many_jobs; }

parallel::tuning::Cooling cooling_of(const Search& search) {
  if (follows_beams(search)) return tuning::cooling_after_beams;
  const double doublings = std::log2(effort_of(search) / tuning::plain.least_effort);
  return {std::min(tuning::least_heat + tuning::heat_per_doubling * doublings, tuning::most_heat),
          tuning::last_temperature};
}

}  // namespace

bool suits_annealing(const Search& search) {
  const Coverage coverage{.shops = {Shop::blocking},
                          .objectives = {Objective::makespan},
                          .features = {Feature::positional_curves, Feature::setups}};
  const tuning::Habits& habits = habits_of(search.instance());
  return coverage.covers(search.instance().shape()) && search.jobs() >= tuning::fewest_jobs &&
         search.jobs() <= tuning::most_jobs &&
         effort_of(search) >=
             (follows_beams(search) ? habits.least_effort_after_beams : habits.least_effort);
}

double beams_share(const Search& search) { return follows_beams(search) ? tuning::beams_share : 0; }

void anneal_order(Search& search) {
  const Instance& instance = search.instance();
  const std::vector<double> setups = setups_by_pair(instance);
  const LaneTimes times(instance, setups);
  const double fewest = parallel::budget_work(search) >= tuning::long_run ? 2 : 1;
  // Most jobs lie where a curve has levelled off.
  const int late = 3 * instance.jobs / 4;
  const double unit =
      habits_of(instance).warmth *
      std::hypot(
          mean_deviation(instance) * mean_factor(instance, instance.problem.learning, late),
          setup_deviation(instance) * mean_factor(instance, instance.problem.setup_learning, late));
  std::vector<OrderWalker> walkers(std::bit_floor(static_cast<unsigned>(
      std::clamp(effort_of(search) / tuning::effort_per_walker, fewest, tuning::most_walkers))));
  for (OrderWalker& walker : walkers) {
    walker.mover = std::make_unique<Mover>(instance, times, setups);
    walker.unit = unit;
    walker.cooling = cooling_of(search);
    walker.state = search.best();
    walker.best_objective = search.best_objective();
  }
  parallel::anneal(search, walkers,
                   {INFINITY, static_cast<int>(walkers.size()), tuning::annealing_share});
}

}  // namespace flowlab::blocking
