#pragma once

#include <gtest/gtest.h>

#include "flowlab/instances/load.hpp"
#include "flowlab/model/words.hpp"
#include "tests/support/models.hpp"
#include "tests/support/refusals.hpp"

namespace flowlab::test {

/// `options` reads "rows=jobs header=false".
inline LoadedInstance read_text(const std::string& bytes, std::string_view options = "",
                                const std::string& file = "f") {
  ReadOptions parsed;
  for (const std::string_view option : split(options, ' ')) {
    const auto sides = split(option, '=');
    if (!option.empty()) set_read_option(parsed, sides.front(), sides.back());
  }
  return read_instances(bytes, file, parsed).front();
}

/// "A: 1 2 | B: 3 4", then any " due 9 8", " weights ..." and " release ...", and any warnings
/// after " ! ".
inline std::string summary(const LoadedInstance& loaded) {
  const Instance& instance = loaded.instance;
  std::string text;
  for (int job = 0; job < instance.jobs; ++job) {
    if (job > 0) text += " | ";
    if (!instance.job_labels.empty()) text += instance.job_labels[job] + ": ";
    for (int machine = 0; machine < instance.machines; ++machine) {
      text += (machine > 0 ? " " : "") + number_text(instance.time(job, machine));
    }
  }
  for (const auto& [name, values] :
       {std::pair(" due", instance.due_dates), std::pair(" weights", instance.weights),
        std::pair(" release", instance.release_dates)}) {
    if (!values.empty()) text += name;
    for (const double value : values) text += " " + number_text(value);
  }
  for (const std::string& warning : loaded.warnings) text += " ! " + warning;
  return text;
}

inline std::string reading(const std::string& bytes, std::string_view options = "",
                           const std::string& file = "f") {
  return summary(read_text(bytes, options, file));
}

inline std::string instance_fixture(const std::string& name) {
  return fixture("instances/" + name);
}

/// The times in most of the fixtures.
inline constexpr const char* parts = "54 7 16 | 83 30 120 | 15 11 49 | 71 99 105";

}  // namespace flowlab::test
