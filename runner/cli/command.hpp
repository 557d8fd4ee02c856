#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace flowlab {

namespace exit_status {
inline constexpr int done = 0;
/// Some runs failed, or a check found a mismatch.
inline constexpr int failed = 1;
/// Nothing was changed.
inline constexpr int bad_input = 2;
/// Run again to resume.
inline constexpr int stopped_early = 75;
}  // namespace exit_status

/// A word that is known by its place on the command line.
struct Operand {
  /// As the usage shows it, such as "RESULTS.h5". Also its name in Arguments.
  std::string name;
  bool required = true;
  /// Only the last operand may repeat.
  bool repeats = false;
};

struct Option {
  /// Without the dashes.
  std::string name;
  /// What the help calls its value, such as "N". Empty for a switch.
  std::string value;
  std::string help;
  char letter = 0;
  bool repeats = false;
  bool required = false;
  /// What bash offers for the value. Without any, it offers files.
  std::vector<std::string> suggestions;
};

/// A parsed command line. Options and operands go by the names that the command declared.
struct Arguments {
  std::map<std::string, std::vector<std::string>> values;
  /// What followed "--", or every word for a command that reads them itself.
  std::vector<std::string> rest;
  /// The whole command line, from the program's name on.
  std::vector<std::string> words;

  bool has(const std::string& name) const { return values.contains(name); }
  std::string text(const std::string& name, const std::string& otherwise = "") const;
  std::vector<std::string> texts(const std::string& name) const;

  /// Nothing if the option is absent. These throw InputError outside low..high.
  std::optional<double> number(const std::string& name, double low, double high) const;
  std::optional<std::int64_t> integer(const std::string& name, std::int64_t low,
                                      std::int64_t high) const;
};

/// Parsing, --help and bash completion all follow from this one declaration.
struct Command {
  enum class Rest {
    refused,
    /// Words after "--" go to Arguments::rest.
    after_dashes,
    /// Nothing is parsed but --help: the operands and options only document the command.
    everything,
  };

  std::string name;
  /// One line. An empty one hides the command from help and completion.
  std::string summary;
  /// Paragraphs for --help, wrapped by hand.
  std::string details;
  std::vector<Operand> operands;
  std::vector<Option> options;
  /// Whole command lines.
  std::vector<std::string> examples;
  Rest rest = Rest::refused;
  /// Returns the exit status. An InputError gives status 2 and any other exception 1.
  std::function<int(const Arguments&)> run;
};

}  // namespace flowlab
