#include "tests/support/models.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "flowlab/algorithms/registry.hpp"

namespace flowlab::test {
namespace {

double random_time(Random& random, int style) {
  switch (style) {
    case 0:
      return random.below(3);
    case 1:
      return 100 * random.unit();
    case 2:
      return random.chance(0.3) ? 0 : random.between(1, 3'000'000);
    case 3:
      return random.between(1, 2000);
    default:
      return random.between(1, 99);
  }
}

Curve random_curve(Random& random, int machines) {
  std::vector<double> exponents(random.chance(0.3) ? machines : 1);
  for (double& exponent : exponents) exponent = 0.1 - 0.9 * random.unit();
  switch (random.below(6)) {
    case 0:
      return {"power", {{"a", exponents}}};
    case 1:
      return {"power", {{"a", exponents}, {"floor", {0.7}}}};
    case 2:
      return Curve::parse(random.chance(0.5) ? "learn-forget" : "learn-forget:beta=0.5,mu=1");
    default:
      return {};
  }
}

template <class Draw>
Instance drawn_instance(int jobs, int machines, const Draw& draw) {
  Instance instance;
  instance.name = "random";
  instance.jobs = jobs;
  instance.machines = machines;
  instance.processing.resize(static_cast<std::size_t>(jobs) * machines);
  std::ranges::generate(instance.processing, draw);
  return instance;
}

template <class Draw>
void draw_setups(Instance& instance, bool diagonal, const Draw& draw) {
  instance.setups = SetupTimes(instance.jobs, instance.machines);
  for (int k = 0; k < instance.machines; ++k) {
    for (Job previous = 0; previous < instance.jobs; ++previous) {
      for (Job next = 0; next < instance.jobs; ++next) {
        if (diagonal || previous != next) instance.setups.set(k, previous, next, draw());
      }
    }
  }
}

void draw_due_date(Instance& instance, Random& random) {
  instance.problem.shop = Shop::no_wait;
  instance.problem.objective = Objective::due_date_cost;
  DueDateCosts costs;
  costs.earliness = random.between(1, 10);
  costs.tardiness = random.between(1, 15);
  costs.due = random.between(1, 6);
  costs.resource = random.between(1, 10);
  costs.exponent = random.between(1, 4) / 2.0;
  costs.lines = random.between(1, 3);
  costs.resource_cost.resize(instance.processing.size());
  for (double& cost : costs.resource_cost) cost = random.between(1, 20);
  instance.due_date = costs;
}

}  // namespace

std::string fixture(std::string_view name) { return FLOWLAB_FIXTURES "/" + std::string(name); }

Instance random_model(Random& random, int jobs, int machines, bool due_dates) {
  const bool due_date = due_dates && random.chance(0.12);
  if (due_date) machines = 2;
  const int style = random.below(8);
  Instance instance = drawn_instance(jobs, machines, [&] { return random_time(random, style); });
  Problem& problem = instance.problem;
  problem.learning = random_curve(random, machines);
  if (due_date) {
    draw_due_date(instance, random);
  } else {
    problem.shop = random.chance(0.5) ? Shop::permutation : Shop::no_wait;
    problem.objective = random.chance(0.5) ? Objective::makespan : Objective::flowtime;
    problem.sublots = random.chance(0.25) ? random.between(2, 4) : 1;
    problem.setup_every_sublot = random.chance(0.5);
    if (random.chance(0.6)) {
      const int setup_style = random.chance(0.7) ? style : random.below(8);
      const bool diagonal = random.chance(0.5);
      draw_setups(instance, diagonal, [&] { return random_time(random, setup_style); });
      problem.setup_learning = random_curve(random, machines);
    }
  }
  validate(instance);
  return instance;
}

Instance random_wide_model(Random& random, int jobs, int machines) {
  Instance instance = random_model(random, jobs, machines, false);
  const double horizon = evaluate(instance, identity_sequence(jobs)).makespan;
  Problem& problem = instance.problem;
  problem.shop = static_cast<Shop>(random.between(0, static_cast<int>(Shop::no_idle)));
  do {
    problem.objective = static_cast<Objective>(random.below(static_cast<int>(Objective::custom)));
  } while (problem.objective == Objective::due_date_cost);
  const std::array curves = {"dejong:a=-0.3,incompressible=0.5", "exponential:rate=0.8,floor=0.3",
                             "sum-of-times:a=-0.1,floor=0.5", "measured:factors=1.5/0.5/1/0.7"};
  for (Curve* curve : {&problem.learning, &problem.setup_learning}) {
    if (random.chance(0.3)) *curve = Curve::parse(curves[random.below(curves.size())]);
  }
  const bool whole = random.chance(0.7);
  const auto draw = [&](std::vector<double>& values, double low, double high) {
    for (Job job = 0; job < jobs; ++job) {
      const double value = low + (high - low) * random.unit();
      values.push_back(whole ? std::round(value) : value);
    }
  };
  draw(instance.due_dates, -0.1 * horizon, (0.3 + random.unit()) * horizon);
  if (random.chance(0.7)) draw(instance.weights, 0, 10);
  if (random.chance(0.3)) draw(instance.release_dates, 0, 0.6 * horizon);
  validate(instance);
  return instance;
}

Instance random_parallel_model(Random& random, int jobs, int machines) {
  Instance instance = random_wide_model(random, jobs, machines);
  Problem& problem = instance.problem;
  // So that the kernels for plain times have their turn.
  if (random.chance(0.5)) {
    problem = {.shop = problem.shop, .objective = problem.objective};
    if (random.chance(0.5)) instance.setups = {};
  }
  if (random.chance(0.3)) problem.objective = Objective::makespan;
  if (random.chance(0.3)) problem.shop = Shop::permutation;
  for (double& date : instance.due_dates) date = std::floor(date / 2);
  if (random.chance(0.5)) {
    problem.factories = random.between(2, 4);
  } else {
    problem.shop = Shop::permutation;
    problem.sublots = 1;
    for (int k = 0; k < machines; ++k)
      instance.parallel.push_back(random.between(1, random.chance(0.3) ? 5 : 3));
  }
  validate(instance);
  return instance;
}

Instance uniform_instance(Random& random, int jobs, int machines, int longest_setup) {
  Instance instance = drawn_instance(jobs, machines, [&] { return random.between(1, 99); });
  if (longest_setup > 0) {
    draw_setups(instance, false, [&] { return random.between(1, longest_setup); });
  }
  return instance;
}

Instance named_model(std::string_view name, int jobs, int machines) {
  const auto has = [&](std::string_view word) { return name.find(word) != std::string::npos; };
  Random random(1);
  Instance instance = uniform_instance(random, jobs, machines, has("setups") ? 49 : 0);
  Problem& problem = instance.problem;
  for (const char* shop : {"no-wait", "blocking", "no-idle"}) {
    if (has(shop)) set_problem_option(problem, "shop", shop);
  }
  for (const char* objective : {"flowtime", "weighted-flowtime", "tardiness", "weighted-tardiness",
                                "max-tardiness", "earliness-tardiness", "tardy-jobs"}) {
    if (has(objective)) set_problem_option(problem, "objective", objective);
  }
  if (has("learning")) problem.learning = problem.setup_learning = Curve::parse("power:rate=0.8");
  if (has("sum-of-times")) problem.learning = Curve::parse("sum-of-times:a=-0.1");
  if (has("sublots")) problem.sublots = 3;
  if (has("factories")) problem.factories = 3;
  if (has("hybrid")) instance.parallel.assign(machines, 3);
  const int span = 50 * jobs / (instance.is_parallel() ? 3 : 1);
  for (Job job = 0; job < jobs; ++job) {
    if (has("release dates")) instance.release_dates.push_back(random.below(span));
    if (has("tard")) instance.due_dates.push_back(50 * machines + random.below(span));
    if (has("weighted")) instance.weights.push_back(random.between(1, 9));
  }
  return instance;
}

std::string describe(const Instance& instance) {
  std::string text = std::to_string(instance.jobs) + "x" + std::to_string(instance.machines);
  if (!instance.setups.empty()) text += " with setups";
  if (instance.shape().has_release_dates) text += " with release dates";
  for (const int count : instance.parallel) text.append("/").append(std::to_string(count));
  for (const auto& name : problem_option_names()) {
    text += " " + name + "=" + problem_option(instance.problem, name);
  }
  return text;
}

double brute_force_optimum(const Instance& instance) {
  Sequence order = identity_sequence(instance.jobs);
  double best = evaluate(instance, order).objective;
  while (std::next_permutation(order.begin(), order.end())) {
    best = std::min(best, evaluate(instance, order).objective);
  }
  return best;
}

bool agree(double first, double second) {
  return std::abs(first - second) <= 1e-9 * std::max(std::abs(first), std::abs(second));
}

Solution run(const Instance& instance, std::string_view algorithm, const Budget& budget,
             const Settings& settings, std::uint64_t seed, int threads) {
  const Algorithm& found = find_algorithm(algorithm);
  return solve(instance, found,
               {configure(found, settings, instance.shape()), budget, seed, threads});
}

}  // namespace flowlab::test
