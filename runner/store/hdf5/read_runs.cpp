#include <algorithm>

#include "flowlab/model/limits.hpp"
#include "flowlab/model/words.hpp"
#include "runner/store/hdf5/results_file.hpp"
#include "runner/store/model/columns.hpp"
#include "runner/store/model/json_text.hpp"

namespace flowlab {
namespace {

Hdf5Column run_column(const Hdf5Input& file, const std::string& name) {
  Hdf5Column column(file, "/runs/" + name);
  if (column.size() != Hdf5Column(file, "/runs/run_id").size()) {
    throw Hdf5Error("/runs/" + name + ", which is not as long as /runs/run_id");
  }
  return column;
}

/// Turns the columns of one home back into descriptions, row by row.
class DescriptionReader {
 public:
  DescriptionReader(const Hdf5Input& file, ColumnHome home, Descriptions& descriptions)
      : descriptions_(&descriptions) {
    const auto parameters = parse_json_list(file.text_attribute("/runs", "parameter_columns"));
    if (home == ColumnHome::treatment) names_ = parameters;
    for (const ColumnSpec& spec : fixed_columns()) {
      if (spec.added_later && !file.has_dataset("/runs/" + spec.name)) continue;
      if (spec.added_later && std::ranges::count(parameters, spec.name) > 0) continue;
      if (spec.home == home) names_.push_back(spec.name);
    }
    for (const std::string& name : names_) columns_.push_back(run_column(file, name));
  }

  std::uint32_t next() {
    cells_.swap(previous_cells_);
    cells_.clear();
    for (Hdf5Column& column : columns_) {
      column.is_text() ? put_text(cells_, column.next_text())
                       : put_fixed(cells_, column.next_number());
    }
    if (cells_ == previous_cells_) return index_;
    const auto [known, is_new] = indices_.try_emplace(cells_);
    if (is_new) known->second = descriptions_->add(fields());
    return index_ = known->second;
  }

 private:
  Fields fields() const {
    Fields fields;
    ByteReader reader(cells_);
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (columns_[i].is_text()) {
        fields[names_[i]] = reader.text();
      } else if (const auto number = reader.fixed<double>(); !std::isnan(number)) {
        fields[names_[i]] = number_text(number);
      }
    }
    return fields;
  }

  Descriptions* descriptions_;
  std::vector<std::string> names_;
  std::vector<Hdf5Column> columns_;
  std::string cells_;
  std::string previous_cells_;
  std::uint32_t index_ = 0;
  std::unordered_map<std::string, std::uint32_t> indices_;
};

class RaggedLengths {
 public:
  RaggedLengths(const Hdf5Input& file, const std::string& group, const Hdf5Column& values)
      : offsets_(file, group + "/offsets"), group_(group), total_(values.size()) {
    offsets_.next_count(0);
  }

  std::size_t next() {
    const std::uint64_t end = offsets_.next_count(total_);
    if (end < position_) throw Hdf5Error(group_ + "/offsets");
    return end - std::exchange(position_, end);
  }

 private:
  Hdf5Column offsets_;
  std::string group_;
  std::uint64_t total_;
  std::uint64_t position_ = 0;
};

struct DetailsReader {
  const Hdf5Input& file;
  Hdf5Column jobs{file, "/sequences/jobs"};
  Hdf5Column questions{file, "/clock_logs/questions"};
  Hdf5Column seconds{file, "/traces/cpu_seconds"};
  Hdf5Column iterations{file, "/traces/iteration"};
  Hdf5Column objectives{file, "/traces/objective"};
  RaggedLengths order_lengths{file, "/sequences", jobs};
  RaggedLengths log_lengths{file, "/clock_logs", questions};
  RaggedLengths trace_lengths{file, "/traces", seconds};

  void next(Details& details) {
    details.order.resize(order_lengths.next());
    for (Job& job : details.order) {
      // What is no job number becomes one that no instance has, for `verify` to report.
      static_assert(order_break == -1, "a break is stored as job 0");
      const double number = jobs.next_number();
      job = number >= 0 && number <= limits::jobs ? static_cast<Job>(number) - 1 : limits::jobs;
    }
    details.clock_log.resize(log_lengths.next());
    for (std::uint64_t& question : details.clock_log) question = questions.next_count();
    details.trace.resize(trace_lengths.next());
    for (TracePoint& point : details.trace) {
      point = {seconds.next_number(), iterations.next_count(), objectives.next_number()};
    }
  }
};

struct OutcomeReader {
  const Hdf5Input& file;
  Hdf5Column status = run_column(file, "status");
  Hdf5Column optimal = run_column(file, "optimal");
  Hdf5Column objective = run_column(file, "objective");
  Hdf5Column makespan = run_column(file, "makespan");
  Hdf5Column flowtime = run_column(file, "flowtime");
  Hdf5Column initial = run_column(file, "initial");
  Hdf5Column lower_bound = run_column(file, "lower_bound");
  Hdf5Column cpu_seconds = run_column(file, "cpu_seconds");
  Hdf5Column wall_seconds = run_column(file, "wall_seconds");
  Hdf5Column iterations = run_column(file, "iterations");
  Hdf5Column evaluations = run_column(file, "evaluations");
  Hdf5Column nodes = run_column(file, "nodes");

  Outcome next(const Details& details) {
    const auto& names = status_names();
    const auto name = std::ranges::find(names, status.next_text());
    if (name == names.end()) throw Hdf5Error("/runs/status");
    return {.status = static_cast<Status>(name - names.begin()),
            .optimal = optimal.next_number() != 0,
            .objective = objective.next_number(),
            .makespan = makespan.next_number(),
            .flowtime = flowtime.next_number(),
            .initial = initial.next_number(),
            .lower_bound = lower_bound.next_number(),
            .cpu_seconds = cpu_seconds.next_number(),
            .wall_seconds = wall_seconds.next_number(),
            .iterations = iterations.next_count(),
            .evaluations = evaluations.next_count(),
            .nodes = nodes.next_count(),
            .details = pack_details(details)};
  }
};

}  // namespace

std::vector<std::string> recorded_columns(const Hdf5Input& file) {
  if (!file.has_attribute("recorded_columns", "/runs")) return {};
  return parse_json_list(file.text_attribute("/runs", "recorded_columns"));
}

void read_runs(const Hdf5Input& file, Reading reading, Results& results) {
  Hdf5Column ids = run_column(file, "run_id");
  Hdf5Column seeds = run_column(file, "seed");
  Hdf5Column replicates = run_column(file, "replicate");
  Hdf5Column in_design = run_column(file, "in_design");
  Hdf5Column messages = run_column(file, "message");
  DescriptionReader subjects(file, ColumnHome::subject, results.subjects);
  DescriptionReader treatments(file, ColumnHome::treatment, results.treatments);
  DescriptionReader origins(file, ColumnHome::origin, results.origins);
  OutcomeReader outcomes{file};
  DetailsReader lists{file};
  std::map<std::string, Hdf5Column> recorded;
  for (const std::string& name : recorded_columns(file))
    recorded.emplace(name, run_column(file, name));
  Details details;
  // A damaged file may claim any size.
  results.reserve(std::min<std::size_t>(ids.size(), 1 << 22));
  for (std::size_t row = 0; row < ids.size(); ++row) {
    const auto id = parse_key(ids.next_text());
    if (!id) throw Hdf5Error("/runs/run_id");
    results.index().prefetch(*id);
    details.message = messages.next_text();
    if (reading == Reading::everything) lists.next(details);
    details.recorded.clear();
    for (auto& [name, column] : recorded) {
      if (const double value = column.next_number(); !std::isnan(value))
        details.recorded[name] = value;
    }
    results.add({.run_id = *id,
                 .seed = seeds.next_count(),
                 .replicate = static_cast<std::uint32_t>(replicates.next_count(UINT32_MAX)),
                 .subject = subjects.next(),
                 .treatment = treatments.next(),
                 .origin = origins.next(),
                 .in_design = in_design.next_number() != 0,
                 .outcome = outcomes.next(details)});
    if (results.records().size() != row + 1) {
      throw Hdf5Error("/runs/run_id, which holds " + key_text(*id) + " twice");
    }
  }
}

}  // namespace flowlab
