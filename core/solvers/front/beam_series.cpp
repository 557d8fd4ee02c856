#include "flowlab/solvers/front/beam_series.hpp"

#include <algorithm>

#include "flowlab/model/coverage.hpp"
#include "flowlab/solvers/front/beam.hpp"
#include "flowlab/solvers/front/tuning.hpp"

namespace flowlab::front {
namespace {

bool beams_help(const Instance& instance) {
  const Coverage coverage{
      .shops = {Shop::permutation, Shop::no_wait, Shop::blocking},
      .objectives = {Objective::makespan, Objective::flowtime, Objective::weighted_flowtime,
                     Objective::tardiness, Objective::weighted_tardiness},
      .features = {Feature::release_dates, Feature::positional_curves, Feature::sum_of_times_curves,
                   Feature::setups, Feature::sublots, Feature::setup_every_sublot}};
  return coverage.covers(instance.shape()) && instance.jobs > tuning::small_jobs &&
         instance.jobs <= tuning::most_beam_jobs &&
         instance.setups.size() <= tuning::most_beam_setups;
}

tuning::Fitting fitting_for(Objective objective) {
  if (objective == Objective::makespan) return tuning::makespan_fitting;
  return uses_due_dates(objective) ? tuning::tardiness_fitting : tuning::flowtime_fitting;
}

struct Trial {
  Knobs knobs;
  double objective = INFINITY;
  Sequence order;
};

class BeamSeries {
 public:
  BeamSeries(Search& search, Pace& pace)
      : search_(&search), pace_(&pace), columns_(search.instance()), burdens_(search.jobs()) {
    for (int track = 0; track < pace.tracks(); ++track) beams_.emplace_back(columns_);
  }

  /// Runs a beam for each track, with this much work each. They vary `centre` by `distance`.
  std::vector<Trial> run(const Knobs& centre, double distance, double nanoseconds) {
    std::vector<Trial> trials(beams_.size(), {centre});
    for (Trial& trial : trials) {
      for (double& knob : trial.knobs) knob += distance * (2 * search_->random().unit() - 1);
    }
    const double bytes = tuning::beam_bytes / pace_->tracks();
    pace_->side_by_side(
        pace_->tracks(),
        [&](int track, Pace& pace) {
          Trial& trial = trials[track];
          Beam& beam = beams_[track];
          const auto guide = make_guide(*search_, pace, trial.knobs, burdens_, columns_.stride);
          if (guide) trial.order = beam.run(pace, *guide, beam.width_for(nanoseconds, bytes));
        },
        [&] {
          for (Trial& trial : trials) take(trial);
        });
    return trials;
  }

  /// Tries random knobs around `centre`, and moves it towards the best of each round.
  Knobs fit(double share, double trials) {
    const double until = search_->progress() + share;
    Knobs centre{};
    const double each = share * pace_->budget() / trials;
    // Narrow beams come first, so that a good order is there early.
    for (const double part : {0.01, 0.1}) run(centre, tuning::twin_variation, part * each);
    std::vector<Trial> round;
    while (pace_->running() && search_->progress() < until) {
      std::ranges::move(run(centre, tuning::trial_variation, each), std::back_inserter(round));
      if (round.size() < tuning::trials_per_round) continue;
      std::ranges::stable_sort(round, {}, &Trial::objective);
      for (std::size_t i = 0; i < centre.size(); ++i) {
        centre[i] +=
            tuning::fitting_rate * ((round[0].knobs[i] + round[1].knobs[i]) / 2 - centre[i]);
      }
      round.clear();
      if (!within(tuning::round_slack)) break;
    }
    return centre;
  }

  /// Whether beams come near enough to the best order to be worth more work.
  bool within(double slack) const { return best_ <= (1 + slack) * search_->best_objective(); }

 private:
  void take(Trial& trial) {
    if (trial.order.empty()) return;
    trial.objective = search_->evaluator().objective(trial.order);
    search_->offer(trial.order, trial.objective);
    if (search_->instance().problem.objective == Objective::makespan) learn_burdens(trial.order);
    best_ = std::min(best_, trial.objective);
  }

  /// A job that fits few others is left to the end, where it wastes most. Its price is raised until
  /// beams place it as readily as any.
  void learn_burdens(SequenceView order) {
    const double rate = tuning::burden_rate / (1 + ++orders_ / tuning::burden_patience);
    const double jobs = search_->jobs();
    for (int r = 0; r < search_->jobs(); ++r) burdens_[order[r]] += rate * ((r + 0.5) / jobs - 0.5);
  }

  Search* search_;
  Pace* pace_;
  JobColumns columns_;
  std::vector<Beam> beams_;
  std::vector<double> burdens_;
  int orders_ = 0;
  double best_ = INFINITY;
};

}  // namespace

void run_beams(Search& search, Pace& pace, double share) {
  if (!pace.running() || !beams_help(search.instance())) return;
  // The clock is not watched while a guide's table is filled.
  const double table = static_cast<double>(search.instance().processing.size()) * search.jobs();
  if (tuning::least_guides * table > share * pace.budget()) return;
  BeamSeries series(search, pace);
  const tuning::Fitting fitting = fitting_for(search.instance().problem.objective);
  const Knobs knobs = series.fit(share * fitting.share, fitting.trials);
  // Each beam shows how fast the next, wider one will be on this machine.
  double work = share * tuning::pacing_share * pace.budget();
  for (double slack = tuning::trials_slack; pace.running() && series.within(slack);
       slack = tuning::beam_slack) {
    const double spent = pace.spent();
    const double gone = search.progress();
    series.run(knobs, tuning::twin_variation, work / pace.tracks());
    const double left = share - search.progress();
    if (left < share * tuning::pacing_share) return;
    work = left * (pace.spent() - spent) / (search.progress() - gone + 0.01);
  }
}

}  // namespace flowlab::front
