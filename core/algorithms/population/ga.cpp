#include <algorithm>
#include <array>
#include <cmath>

#include "flowlab/algorithms/neighbourhood/changes.hpp"
#include "flowlab/algorithms/population/brood.hpp"
#include "flowlab/algorithms/population/first_population.hpp"
#include "flowlab/algorithms/population/genetic_operators.hpp"
#include "flowlab/algorithms/population/size_class.hpp"

namespace flowlab {
namespace {

class Evolution {
 public:
  explicit Evolution(Search& search)
      : search_(&search),
        size_(search.parameters().integer("population")),
        children_(share("crossover")),
        offspring_(children_ + share("mutation")),
        elite_(share("elite")),
        brood_(search),
        streams_(random_streams(search, offspring_)),
        plans_(offspring_),
        known_(offspring_) {
    for (Candidate& member : first_population(search, size_)) {
      members_.push_back(static_cast<int>(orders_.size()));
      orders_.push_back(std::move(member.order));
      objectives_.push_back(member.objective);
    }
    objectives_.resize(size_ + offspring_);
    // Children and mutants are mixed evenly, so that the threads get equal work.
    for (long i = 0; i < offspring_; ++i)
      plans_[i].is_child = i * children_ % offspring_ < children_;
  }

  void next_generation() {
    for (int i = 0; i < offspring_; ++i) plan(i);
    if (brood_.make(
            offspring_, [this](int i, Sequence& order) { breed(plans_[i], order); }, known_))
      select();
  }

 private:
  struct Plan {
    bool is_child = false;
    /// In orders_.
    int parent = 0;
    int mate = 0;
    /// The mutation, or the crossover's cuts.
    Change change;
  };

  int share(std::string_view parameter) const {
    return static_cast<int>(std::lround(size_ * search_->parameters().real(parameter)));
  }

  void plan(int index) {
    Random& random = streams_[index];
    auto& [is_child, parent, mate, change] = plans_[index];
    const int member = random.below(size_);
    parent = members_[member];
    if (is_child) mate = members_[random.below(size_)];
    change = random_change(Change::Kind::shift, search_->jobs(), random);
    known_[index] = NAN;
    if (!is_child) return;
    if (change.from > change.to) std::swap(change.from, change.to);
    // Once the population has converged, most children are copies of their parent.
    const Job* own = orders_[parent].data();
    if (parent == mate ||
        std::equal(own + change.from, own + change.to + 1, &orders_[mate][change.from]))
      known_[index] = objectives_[member];
  }

  void breed(const Plan& plan, Sequence& order) const {
    if (plan.is_child) {
      two_point_crossover(orders_[plan.parent], orders_[plan.mate], plan.change.from,
                          plan.change.to, order);
    } else {
      order = orders_[plan.parent];
      plan.change.apply_to(order);
    }
  }

  /// Offspring that survive take the places of the parents that do not.
  void select() {
    for (int i = 0; i < offspring_; ++i) objectives_[size_ + i] = brood_.objective(i);
    const auto survives = choose_survivors(objectives_, size_, elite_, search_->random());
    std::vector<char> in_use(size_);
    for (int member = 0; member < size_; ++member) in_use[members_[member]] |= survives[member];
    for (int i = 0; i < offspring_; ++i) {
      if (!std::isnan(known_[i])) in_use[plans_[i].parent] |= survives[size_ + i];
    }
    for (int i = 0, place = 0, unused = 0; i < offspring_; ++i) {
      if (!survives[size_ + i]) continue;
      while (survives[place]) ++place;
      members_[place] = plans_[i].parent;
      if (std::isnan(known_[i])) {
        while (in_use[unused]) ++unused;
        orders_[members_[place] = unused++].swap(brood_.order(i));
      }
      objectives_[place++] = objectives_[size_ + i];
    }
  }

  Search* search_;
  int size_;
  int children_;
  int offspring_;
  int elite_;
  Brood brood_;
  std::vector<Random> streams_;
  /// By offspring.
  std::vector<Plan> plans_;
  std::vector<double> known_;
  /// Each member's place in orders_. Copies share one, which so stays in every core's cache.
  std::vector<int> members_;
  std::vector<Sequence> orders_;
  /// Of the members, and then of the offspring.
  std::vector<double> objectives_;
};

void run_ga(Search& search) {
  const double generations = iteration_limit(
      search, "generations", setup_learning_sizes.values(80, 180, 300)(search.instance().shape()));
  Evolution evolution(search);
  while (static_cast<double>(search.iterations()) < generations && search.next_iteration()) {
    evolution.next_generation();
  }
}

}  // namespace

Algorithm ga_algorithm() {
  using Spec = ParameterSpec;
  const SizeClasses sizes = setup_learning_sizes;
  return {
      .name = "ga",
      .summary = "Genetic algorithm: greedy start, two-point crossover, shift mutation",
      .iteration = "one generation",
      .parameters =
          {
              Spec::integer("population", 0, {2, 100'000}, "individuals")
                  .by_size(sizes.values(150, 250, 250))
                  .tuned_in(100, 300),
              Spec::integer("generations", 0, {0, 1e9},
                            "stop after so many; with no budget, 80, 180 or 300 by size")
                  .unset_by_default(),
              Spec::real("crossover", 0, {0, 1}, "children, as a share of the population")
                  .by_size(sizes.values(0.7, 0.6, 0.6))
                  .tuned_in(0.6, 0.8),
              Spec::real("mutation", 0, {0, 1}, "mutants, as a share of the population")
                  .by_size(sizes.values(0.15, 0.2, 0.2))
                  .tuned_in(0.1, 0.2),
              Spec::real("elite", 0.7, {0, 1}, "the share of survivors that are simply the best")
                  .tuned_in(0.3, 0.7),
          },
      .takes_start = true,
      .stops_by_itself = true,
      .refusal =
          [](const Shape& shape, const Parameters& parameters) {
            return population_refusal(shape, 3 * parameters.real("population"));
          },
      .run = run_ga,
  };
}

}  // namespace flowlab
