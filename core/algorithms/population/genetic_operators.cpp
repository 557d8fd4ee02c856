#include "flowlab/algorithms/population/genetic_operators.hpp"

#include <algorithm>

namespace flowlab {

void two_point_crossover(SequenceView outer, SequenceView inner, int first, int last,
                         Sequence& child) {
  child.assign(outer.begin(), outer.end());
  thread_local std::vector<char> scratch;
  scratch.assign(outer.size(), 0);
  char* const between = scratch.data();
  for (int position = first; position <= last; ++position) between[outer[position]] = 1;
  // No branch on `between`, which no predictor could learn: a wrong job is overwritten.
  Job* const end = child.data() + last + 1;
  const bool start_alike = std::equal(outer.data(), outer.data() + first, inner.data());
  const Job* job = inner.data() + (start_alike ? first : 0);
  for (Job* place = child.data() + first; place != end; place += between[*job++]) *place = *job;
}

std::vector<char> choose_survivors(std::span<const double> objectives, int count, int elite,
                                   Random& random) {
  const int size = static_cast<int>(objectives.size());
  std::vector<char> chosen(size);
  if (elite > 0) {
    std::vector<double> sorted(objectives.begin(), objectives.end());
    std::nth_element(sorted.begin(), sorted.begin() + elite - 1, sorted.end());
    const double worst = sorted[elite - 1];
    int ties = elite;
    for (const double objective : objectives) ties -= objective < worst;
    for (int i = 0; i < size; ++i) {
      chosen[i] = objectives[i] < worst;
      if (objectives[i] == worst) chosen[i] = ties-- > 0;
    }
  }
  std::vector<int> rest(size + 1);
  int left = 0;
  for (int i = 0; i < size; ++i) {
    rest[left] = i;
    left += 1 - chosen[i];
  }
  for (int place = elite; place < count; ++place) {
    const int one = random.below(left);
    const int other = random.below(left);
    const int winner = objectives[rest[other]] < objectives[rest[one]] ? other : one;
    chosen[rest[winner]] = 1;
    rest[winner] = rest[--left];
  }
  return chosen;
}

}  // namespace flowlab
