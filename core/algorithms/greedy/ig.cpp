#include "flowlab/algorithms/greedy/ig.hpp"

#include "flowlab/algorithms/constructive/neh.hpp"
#include "flowlab/algorithms/greedy/acceptance.hpp"
#include "flowlab/algorithms/greedy/components.hpp"
#include "flowlab/algorithms/moves/descent.hpp"

namespace flowlab {
namespace {

/// `fast`, unless the parameter exists and is false.
Evaluator& scorer_for(Search& search, Evaluator& fast, std::string_view accelerate) {
  const Parameters& parameters = search.parameters();
  const bool slow = parameters.has(accelerate) && !parameters.flag(accelerate);
  return slow ? search.unaccelerated_evaluator() : fast;
}

LocalSearch chosen_local_search(Search& search, Evaluator& evaluator) {
  const Parameters& parameters = search.parameters();
  const std::string& name = parameters.text("local_search");
  if (name == "none") return [](Candidate& /*candidate*/) {};
  if (name == "rs") {
    Evaluator& scorer = scorer_for(search, evaluator, "accelerate");
    return [&](Candidate& candidate) { insertion_descent(search, scorer, candidate); };
  }
  const int depth = parameters.integer("depth");
  const BlockScan scan = parameters.text("scan") == "full" ? BlockScan::full : BlockScan::sample;
  return [&search, &evaluator, depth, scan](Candidate& candidate) {
    block_descent(search, evaluator, candidate, depth, scan);
  };
}

Candidate starting_order(Search& search, Evaluator& evaluator, const LocalSearch& improve) {
  const std::string& init = search.parameters().text("init");
  Sequence order = search.start();
  if (order.empty()) {
    if (init == "isc") return initial_sequence_construction(search, evaluator, improve);
    if (init == "neh") return neh_order(search, scorer_for(search, evaluator, "accelerate_neh"));
    order = random_sequence(search.jobs(), search.random());
  }
  const double objective = evaluator.objective(order);
  return {std::move(order), objective};
}

}  // namespace

// Algorithms 7 and 8.
void run_iterated_greedy(Search& search, Evaluator& evaluator) {
  const Parameters& parameters = search.parameters();
  const int k = parameters.integer("k");
  const std::string& rebuild = parameters.text("rebuild");
  const bool plain_rebuild = rebuild == "dr";
  const bool always_face_rebuilt = rebuild == "mdr1";
  const bool face_better_of_both = rebuild == "mdr2";
  const bool continue_from_best = parameters.text("continue_from") == "best";
  const ConstantTemperature acceptance(search.instance(), parameters.real("temperature"));
  const LocalSearch improve = chosen_local_search(search, evaluator);
  Evaluator& reinserter = scorer_for(search, evaluator, "accelerate_dr");

  Candidate current = starting_order(search, evaluator, improve);
  improve(current);
  search.offer(current.order, current.objective);
  search.mark_initial();

  Candidate rebuilt;
  Candidate improved;
  while (search.next_iteration()) {
    rebuilt = current;
    Sequence removed = remove_random(rebuilt, k, search.random());
    if (plain_rebuild) {
      insert_each(search, reinserter, rebuilt, removed);
    } else {
      insert_cheapest_first(search, evaluator, rebuilt, std::move(removed));
    }
    improved = rebuilt;
    improve(improved);

    if (always_face_rebuilt ||
        (face_better_of_both && improves(rebuilt.objective, current.objective))) {
      current = rebuilt;
    }
    if (acceptance.accepts(improved.objective, current.objective, search.random())) {
      current = improved;
    }
    search.offer(current.order, current.objective);
    if (continue_from_best) current = {search.best(), search.best_objective()};
  }
}

Algorithm ig_algorithm() {
  using Spec = ParameterSpec;
  return {
      .name = "ig",
      .summary = "Iterated greedy of Li, Yang, Ruiz, Chen and Sui (2018)",
      .iteration = "remove k jobs, rebuild, search locally, accept or reject",
      .parameters =
          {
              removed_jobs_parameter(5),
              temperature_parameter(),
              Spec::choice("init", {"isc", "neh", "random"}, "how the first order is built"),
              Spec::choice("local_search", {"vnd", "rs", "none"},
                           "block moves, Ruiz and Stützle's single moves, or none"),
              Spec::integer("depth", 6, {1, 1000}, "blocks have up to depth + 1 jobs")
                  .tuned_in(1, 9)
                  .only_when("local_search", {"vnd"}),
              Spec::choice("scan", {"sample", "full"}, "try one random block of each size, or all")
                  .only_when("local_search", {"vnd"}),
              Spec::boolean("accelerate", true, "false scores each slot of rs from scratch")
                  .only_when("local_search", {"rs"}),
              Spec::choice("rebuild", {"mdr1", "mdr0", "mdr2", "dr"},
                           "how removed jobs return, and which order the result must beat"),
              Spec::choice("continue_from", {"accepted", "best"},
                           "where the next iteration starts"),
              Spec::boolean("accelerate_neh", true, "false scores each slot of neh from scratch")
                  .only_when("init", {"neh"})
                  .added_later(),
              Spec::boolean("accelerate_dr", true, "false scores each slot of dr from scratch")
                  .only_when("rebuild", {"dr"})
                  .added_later(),
          },
      .takes_start = true,
      .run = [](Search& search) { run_iterated_greedy(search, search.evaluator()); },
  };
}

}  // namespace flowlab
