#include "flowlab/instances/builtin.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>

#include "flowlab/instances/text.hpp"
#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"

namespace flowlab {
namespace {

struct TaillardHeader {
  int jobs;
  int machines;
  std::uint32_t seed;
};

constexpr std::array<TaillardHeader, 120> taillard_headers = {{
#include "flowlab/instances/data/taillard_seeds.def"
}};

struct BuiltinSet {
  std::string_view name;
  std::string_view prefix;
  int longest_setup;
};

constexpr std::array<BuiltinSet, 5> builtin_sets = {{{"taillard", "ta", 0},
                                                     {"SDST10", "SDST10_ta", 9},
                                                     {"SDST50", "SDST50_ta", 49},
                                                     {"SDST100", "SDST100_ta", 99},
                                                     {"SDST125", "SDST125_ta", 124}}};

struct Builtin {
  const BuiltinSet* set;
  int number;

  const TaillardHeader& header() const { return taillard_headers[number - 1]; }
  std::string name() const { return fmt::format("{}{:03}", set->prefix, number); }
};

/// Taillard's generator, in integers: single-precision floats give other SDST setups.
class Lehmer {
 public:
  explicit Lehmer(std::uint32_t seed) : state_(seed) {}

  /// Uniform in 1..highest.
  int draw(int highest) {
    const std::uint64_t product = state_ * 16807;
    state_ = (product & modulus) + (product >> 31);
    if (state_ >= modulus) state_ -= modulus;
    return static_cast<int>(1 + state_ * highest / modulus);
  }

 private:
  static constexpr std::uint64_t modulus = 0x7FFFFFFF;
  std::uint64_t state_;
};

/// Calls visit(job, machine, time) in the order of drawing, for as long as it returns true.
template <class Visit>
bool draw_processing(const Builtin& builtin, Visit visit) {
  const TaillardHeader header = builtin.header();
  Lehmer random(header.seed);
  for (int machine = 0; machine < header.machines; ++machine) {
    for (int job = 0; job < header.jobs; ++job) {
      if (!visit(job, machine, random.draw(99))) return false;
    }
  }
  return true;
}

/// The same with visit(machine, previous, next, time). The setups restart from the same seed.
template <class Visit>
bool draw_setups(const Builtin& builtin, Visit visit) {
  const TaillardHeader header = builtin.header();
  const int longest = builtin.set->longest_setup;
  Lehmer random(header.seed);
  for (int machine = 0; machine < header.machines; ++machine) {
    for (int previous = 0; previous < header.jobs; ++previous) {
      for (int next = 0; next < header.jobs; ++next) {
        const auto time = static_cast<std::uint8_t>(next == previous ? 0 : random.draw(longest));
        if (!visit(machine, previous, next, time)) return false;
      }
    }
  }
  return true;
}

std::optional<Builtin> numbered_builtin(const BuiltinSet& set, std::string_view digits) {
  int number = 0;
  const char* const end = digits.data() + digits.size();
  if (std::from_chars(digits.data(), end, number).ptr != end) return std::nullopt;
  if (number < 1 || number > std::ssize(taillard_headers)) return std::nullopt;
  return Builtin{&set, number};
}

std::optional<Builtin> find_builtin(std::string_view name) {
  const std::string lower = lowered(trimmed(name));
  for (const BuiltinSet& set : builtin_sets) {
    if (lower.starts_with(lowered(set.prefix))) {
      return numbered_builtin(set, std::string_view(lower).substr(set.prefix.size()));
    }
  }
  return std::nullopt;
}

Builtin require_builtin(std::string_view name) {
  if (const auto builtin = find_builtin(name)) return *builtin;
  throw InputError("unknown instance " + excerpt(name) +
                   "; built in are ta001 to ta120 (the set taillard) and the same after SDST10_, "
                   "SDST50_, SDST100_ and SDST125_ (the sets SDST10 to SDST125)");
}

std::vector<std::string> names_between(Builtin first, int last, int step = 1) {
  std::vector<std::string> names;
  for (; first.number <= last; first.number += step) names.push_back(first.name());
  return names;
}

}  // namespace

std::optional<std::string> builtin_name(std::string_view name) {
  const auto builtin = find_builtin(name);
  return builtin ? std::optional(builtin->name()) : std::nullopt;
}

std::vector<std::string> builtin_names(std::string_view selection) {
  for (const BuiltinSet& set : builtin_sets) {
    if (lowered(trimmed(selection)) == lowered(set.name)) {
      return names_between({&set, 1}, taillard_headers.size());
    }
  }
  const std::size_t dots = selection.find("..");
  const Builtin first = require_builtin(selection.substr(0, dots));
  if (dots == std::string_view::npos) return {first.name()};
  const auto end_and_step = split(selection.substr(dots + 2), '/');
  const auto step = numbered_builtin(*first.set, end_and_step.size() > 1 ? end_and_step[1] : "1");
  if (!step || end_and_step.size() > 2) {
    throw InputError("the step of the range " + excerpt(selection) + " must be from 1 to 120");
  }
  std::string end = lowered(end_and_step[0]);
  if (end.starts_with("ta")) end.erase(0, 2);
  auto last = numbered_builtin(*first.set, end);
  if (!last) last = find_builtin(end);
  if (!last || last->set != first.set || last->number < first.number) {
    throw InputError(fmt::format("the range {} must end in the same set, from {:03} to 120",
                                 excerpt(selection), first.number));
  }
  return names_between(first, last->number, step->number);
}

std::string builtin_set(std::string_view name) {
  return std::string(require_builtin(name).set->name);
}

Shape builtin_shape(std::string_view name) {
  const Builtin builtin = require_builtin(name);
  return {builtin.header().jobs, builtin.header().machines, builtin.set->longest_setup > 0};
}

Instance builtin_instance(std::string_view name) {
  const Builtin builtin = require_builtin(name);
  Instance instance{builtin.name(), builtin.header().jobs, builtin.header().machines};
  instance.processing.resize(instance.jobs * instance.machines);
  draw_processing(builtin, [&](int job, int machine, int time) {
    instance.processing[job * instance.machines + machine] = time;
    return true;
  });
  if (builtin.set->longest_setup == 0) return instance;
  instance.setups = SetupTimes(instance.jobs, instance.machines);
  draw_setups(builtin, [&](int machine, int previous, int next, std::uint8_t time) {
    instance.setups.set(machine, previous, next, time);
    return true;
  });
  return instance;
}

std::optional<std::string> recognise_builtin(const Instance& instance) {
  if (instance.due_date) return std::nullopt;
  const auto same_time = [&](int job, int machine, int time) {
    return instance.time(job, machine) == time;
  };
  const auto same_setup = [&](int machine, int previous, int next, int time) {
    return instance.setups(machine, previous, next) == time;
  };
  for (int number = 1; number <= std::ssize(taillard_headers); ++number) {
    const Builtin plain{builtin_sets.data(), number};
    if (plain.header().jobs != instance.jobs || plain.header().machines != instance.machines ||
        !draw_processing(plain, same_time)) {
      continue;
    }
    if (instance.setups.empty()) return plain.name();
    for (const BuiltinSet& set : builtin_sets) {
      const Builtin twin{&set, number};
      if (set.longest_setup > 0 && draw_setups(twin, same_setup)) return twin.name();
    }
  }
  return std::nullopt;
}

}  // namespace flowlab
