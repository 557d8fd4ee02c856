#include "flowlab/model/setup_times.hpp"

#include <algorithm>

#include "flowlab/model/instance.hpp"

namespace flowlab {

SetupTimes::SetupTimes(int jobs, int machines) : jobs_(jobs) {
  validate(Shape{jobs, machines, true, false, {}});
  bytes_.resize(jobs_ * jobs_ * machines);
}

double SetupTimes::largest() const {
  if (!wide_.empty()) return *std::ranges::max_element(wide_);
  std::uint8_t most = 0;
  for (const std::uint8_t time : bytes_) most = std::max(most, time);
  return most;
}

void SetupTimes::widen() {
  wide_.assign(bytes_.begin(), bytes_.end());
  bytes_ = std::vector<std::uint8_t>();
}

}  // namespace flowlab
