#pragma once

#include "flowlab/algorithms/moves/insertion.hpp"

/// One-pass heuristics. Once out of time, each completes its order in the cheapest way.
namespace flowlab {

Candidate bih_order(Search& search);
Candidate wy_order(Search& search);
Candidate rz_order(Search& search);
Candidate fl_order(Search& search);

/// The algorithm that returns what `build` does.
inline Algorithm constructive_algorithm(std::string name, std::string summary,
                                        Candidate (*build)(Search&)) {
  return {
      .name = std::move(name),
      .kind = Algorithm::Kind::constructive,
      .summary = std::move(summary),
      .run =
          [build](Search& search) {
            const Candidate built = build(search);
            search.offer(built.order, built.objective);
          },
  };
}

}  // namespace flowlab
