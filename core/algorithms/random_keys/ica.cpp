#include "flowlab/algorithms/random_keys/empires.hpp"

namespace flowlab {
namespace {

void run_ica(Search& search) {
  const Parameters& parameters = search.parameters();
  const int size = parameters.integer("population");
  const double assimilation = parameters.real("assimilation");
  const double revolution = parameters.real("revolution");
  const double colony_weight = parameters.real("colony_weight");
  KeyPopulation world(search, size);
  const std::vector<KeyPoint>& countries = world.points();
  auto empires = found_empires(countries, parameters.integer("empires"), search.random());
  std::vector<int> ruler(size);
  const KeyPopulation::Mover assimilate_and_revolt = [&](int colony, Keys& keys, Random& random) {
    const Keys& goal = countries[ruler[colony]].keys;
    for (std::size_t j = 0; j < keys.size(); ++j) {
      keys[j] = reflected(keys[j] + assimilation * random.unit() * (goal[j] - keys[j]));
    }
    if (!random.chance(revolution)) return;
    for (int redrawn = 0; 10 * redrawn < search.jobs(); ++redrawn) {
      const Job job = random.below(search.jobs());
      keys[job] = random.unit();
    }
  };
  while (search.next_iteration()) {
    std::vector<int> colonies;
    for (const Empire& empire : empires) {
      for (const int colony : empire.colonies) {
        colonies.push_back(colony);
        ruler[colony] = empire.imperialist;
      }
    }
    world.move(colonies, assimilate_and_revolt);
    for (Empire& empire : empires) crown_best(empire, countries);
    compete(empires, countries, colony_weight, search.random());
  }
}

}  // namespace

Algorithm ica_algorithm() {
  using Spec = ParameterSpec;
  return random_key_algorithm(
      {
          .name = "ica",
          .summary = "Imperialist competitive algorithm over random keys",
          .iteration = "one move of every colony, and one competition",
          .parameters =
              {
                  Spec::integer("empires", 10, {1, 1000}, "at first; at most population - 1")
                      .tuned_in(2, 15),
                  Spec::real("assimilation", 1.5, {0, 10},
                             "a colony's longest step, in distances to its imperialist")
                      .tuned_in(1, 3),
                  Spec::real("revolution", 0.05, {0, 1},
                             "the chance that a colony redraws a tenth of its keys")
                      .tuned_in(0, 0.3),
                  Spec::real("colony_weight", 0.2, {0, 1}, "the colonies' part in an empire's cost")
                      .tuned_in(0, 0.5),
              },
          .run = run_ica,
      },
      50);
}

}  // namespace flowlab
