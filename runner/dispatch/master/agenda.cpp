#include "runner/dispatch/master/agenda.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <set>
#include <utility>

#include "flowlab/model/words.hpp"
#include "runner/build_info.hpp"
#include "runner/store/model/describe.hpp"
#include "runner/system/files.hpp"

namespace flowlab {
namespace {

constexpr std::uint32_t no_place = UINT32_MAX;

/// Covers the first argument too if it is a file, as in `python3 solver.py`.
std::string program_hash(const ExternalCommand& command) {
  std::string bytes = file_bytes(command.program).value_or("");
  std::error_code ignored;
  if (command.argv.size() > 1 && is_regular_file(command.folder / command.argv[1], ignored)) {
    bytes += file_bytes(command.folder / command.argv[1]).value_or("");
  }
  return key_text(XXH3_64bits(bytes.data(), bytes.size()));
}

void describe_design(const Experiment& experiment, Results& results, Agenda& agenda) {
  for (const InstanceEntry& entry : experiment.instances) {
    agenda.subjects.push_back(results.subjects.add(describe(entry)));
    agenda.changed |= results.instances.emplace(key_text(entry.instance_key), entry.source).second;
  }
  // Many treatments share one program, which may be large.
  std::map<std::pair<std::string, std::string>, std::string> hashes;
  for (const Treatment& treatment : experiment.treatments) {
    agenda.treatments.push_back(results.treatments.add(describe(treatment, experiment.seed)));
    std::string& hash = agenda.program_hashes.emplace_back();
    if (treatment.code) hash = treatment.code->hash;
    if (const auto& command = treatment.command) {
      std::string& known =
          hashes[{command->program, command->argv.size() > 1 ? command->argv[1] : ""}];
      if (known.empty()) known = program_hash(*command);
      hash = known;
    }
  }
}

/// `kept` holds the origin and the treatment of the stored runs that will be used.
std::vector<std::string> change_warnings(
    const Experiment& experiment, const Results& results, const Agenda& agenda,
    const std::set<std::pair<std::uint32_t, std::uint32_t>>& kept) {
  const std::string own_version = full_version();
  std::set<std::string> warnings;
  for (const auto& [origin, treatment] : kept) {
    if (const auto version = results.origins.value(origin, "version"); version != own_version) {
      warnings.insert(
          fmt::format("stored runs were made by flowlab version {}, and this is {}; they are kept, "
                      "and the column 'version' tells them apart",
                      version, own_version));
    }
    if (results.origins.value(origin, "program_hash") != agenda.program_hashes[treatment]) {
      warnings.insert(
          fmt::format("the program of '{}' has changed but its version has not, so its stored runs "
                      "are kept; set a new 'version' in its block to run them again",
                      experiment.treatments[treatment].label));
    }
  }
  return {warnings.begin(), warnings.end()};
}

}  // namespace

Agenda adopt_design(const Experiment& experiment, Shard shard, bool retry_failed,
                    Results& results) {
  Agenda agenda;
  describe_design(experiment, results, agenda);
  const auto update = [&](auto& stored, const auto& value) {
    agenda.changed |= std::exchange(stored, value) != value;
  };
  for (Record& record : results.records()) record.place = no_place;

  std::set<std::pair<std::uint32_t, std::uint32_t>> kept;
  std::uint32_t runs = 0;
  std::uint64_t shard_runs = 0;
  experiment.for_each_run([&](const Run& run) {
    Record* record = results.find(run.id, runs);
    if (record) {
      record->place = runs;
      update(record->subject, agenda.subjects[run.instance]);
      update(record->treatment, agenda.treatments[run.treatment]);
      if (record->outcome.ok()) kept.insert({record->origin, run.treatment});
    }
    if (shard.holds(run.id)) {
      ++shard_runs;
      if (!record || (retry_failed && !record->outcome.ok())) {
        agenda.tickets.push_back({run.instance, run.treatment, run.replicate, runs});
      }
    }
    ++runs;
  });

  for (Record& record : results.records()) update(record.in_design, record.place != no_place);
  update(results.design,
         Design{experiment.name, experiment.text, experiment.report_json, experiment.factors,
                experiment.arrays, runs, shard, shard_runs, experiment.race_json});
  agenda.race = Scoreboard::of(results, retry_failed);
  if (agenda.race) {
    std::erase_if(agenda.tickets, [&](const Ticket& ticket) {
      const Scoreboard::Cell cell = agenda.race_cell(ticket);
      return !agenda.race->race().may_want(cell.entrant, cell.instance);
    });
  }
  agenda.warnings = change_warnings(experiment, results, agenda, kept);
  return agenda;
}

}  // namespace flowlab
