#include <gtest/gtest.h>
#include <unistd.h>
#include <numeric>

#include <cstdio>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <set>

#include "flowlab/instances/best_known.hpp"
#include "flowlab/instances/builtin.hpp"
#include "flowlab/instances/key.hpp"
#include "flowlab/model/schedule.hpp"
#include "tests/support/models.hpp"
#include "tests/support/refusals.hpp"

namespace flowlab {
namespace {

using Names = std::vector<std::string>;

Names all_builtin_names() {
  Names all;
  for (const char* set : {"taillard", "SDST10", "SDST50", "SDST100", "SDST125"}) {
    for (const std::string& name : builtin_names(set)) all.push_back(name);
  }
  return all;
}

/// The published layout: the sizes, then rows in which a tab follows each number. Bare pointers,
/// since the 480 files come to 750 MB and tests are not optimised.
std::string published_file(const Instance& instance) {
  std::string text =
      std::to_string(instance.jobs) + "\n" + std::to_string(instance.machines) + "\n";
  const std::size_t start = text.size();
  text.resize(start + 5 * (instance.processing.size() + instance.setups.size()));
  char spelling[256][5];
  int length[256];
  for (int time = 0; time < 256; ++time)
    length[time] = std::snprintf(spelling[time], 5, "%d\t", time);
  char* out = &text[start];
  const auto add_rows = [&](const std::vector<std::uint8_t>& times, int width) {
    for (const std::uint8_t* row = times.data(); row < times.data() + times.size(); row += width) {
      for (const std::uint8_t* time = row; time < row + width; out += length[*time++]) {
        std::memcpy(out, spelling[*time], 4);
      }
      *out++ = '\n';
    }
  };
  add_rows({instance.processing.begin(), instance.processing.end()}, instance.machines);
  add_rows(instance.setups.bytes(), instance.jobs);
  // The last row has no line end.
  text.resize(out - text.data() - 1);
  return text;
}

std::string git_blob_hash(const std::string& text) {
  const std::string scratch = testing::TempDir() + "flowlab-sha1-" + std::to_string(getpid());
  FILE* hasher = popen(("sha1sum > '" + scratch + "'").c_str(), "w");
  std::fprintf(hasher, "blob %zu%c", text.size(), '\0');
  std::fwrite(text.data(), 1, text.size(), hasher);
  pclose(hasher);
  std::string hash;
  std::ifstream(scratch) >> hash;
  std::filesystem::remove(scratch);
  return hash;
}

TEST(Builtin, All480SdstInstancesAreThePublishedFilesByteForByte) {
  std::ifstream checksums(test::fixture("sdst_checksums.csv"));
  std::set<std::string> checked;
  for (std::string line; std::getline(checksums, line);) {
    if (!line.starts_with("SDST")) continue;
    const std::string name = line.substr(0, line.find(','));
    ASSERT_EQ(name + "," + git_blob_hash(published_file(builtin_instance(name))), line);
    checked.insert(name);
  }
  EXPECT_EQ(checked.size(), 480U);
}

TEST(Builtin, TaillardsAreTheSameWithoutSetups) {
  const Instance plain = builtin_instance("ta031");
  EXPECT_TRUE(plain.setups.empty());
  EXPECT_EQ(plain.processing, builtin_instance("SDST10_ta031").processing);
}

TEST(Builtin, NehGivesItsKnownValues) {
  for (const auto& [name, value] : {std::pair("ta001", 1286), std::pair("ta111", 26670)}) {
    const Instance instance = builtin_instance(name);
    EXPECT_EQ(evaluate(instance, test::run(instance, "neh").order).makespan, value);
  }
}

TEST(Builtin, NamesSetsAndRangesComeInAnyCase) {
  EXPECT_EQ(builtin_name(" sdst50_TA31 "), "SDST50_ta031");
  EXPECT_EQ(builtin_set("sdst100_ta001"), "SDST100");
  EXPECT_EQ(builtin_names("Taillard").back(), "ta120");
  EXPECT_EQ(all_builtin_names().size(), 600U);
  for (const char* range :
       {"SDST50_ta009..010", "sdst50_ta9..TA10", "SDST50_ta009..SDST50_ta010"}) {
    EXPECT_EQ(builtin_names(range), (Names{"SDST50_ta009", "SDST50_ta010"}));
  }
  for (const char* name : {"ta000", "ta121", "ta", "ta1x", "ta-1", "SDST20_ta001", "SDST50"}) {
    EXPECT_FALSE(builtin_name(name)) << name;
  }
  for (const char* range : {"ta005..004", "ta001..121", "ta001..", "ta001..SDST10_ta002"}) {
    EXPECT_REFUSED(builtin_names(range), "must end in the same set");
  }
  EXPECT_EQ(builtin_names("ta001..025/10"), (Names{"ta001", "ta011", "ta021"}));
  EXPECT_REFUSED(builtin_names("ta001..025/0"), "step");
  EXPECT_REFUSED(builtin_key("taillard"), "unknown instance");
}

TEST(Builtin, TheShapeIsKnownWithoutTheTimes) {
  const Shape shape = builtin_shape("SDST125_ta120");
  EXPECT_EQ(std::tuple(shape.jobs, shape.machines, shape.has_setups), std::tuple(500, 20, true));
  EXPECT_FALSE(builtin_shape("ta120").has_setups);
}

TEST(Builtin, IsRecognisedByEveryOneOfItsTimes) {
  for (const std::string name : {"ta120", "SDST10_ta002", "SDST100_ta030", "SDST125_ta041"}) {
    Instance instance = builtin_instance(name);
    instance.name = "mine";
    EXPECT_EQ(recognise_builtin(instance), name);
    EXPECT_EQ(instance_key(instance), builtin_key(name));
    if (instance.setups.empty()) {
      instance.processing.back() += 0.5;
    } else {
      instance.setups.set(instance.machines - 1, instance.jobs - 1, instance.jobs - 1, 1);
    }
    EXPECT_FALSE(recognise_builtin(instance));
    EXPECT_FALSE(best_known(instance_key(instance), {}));
  }
}

Instance keyed_instance() {
  Instance instance{"", 2, 2, {1, 2.5, 0, 4}, SetupTimes(2, 2)};
  instance.setups.set(1, 0, 1, 7);
  return instance;
}

// Users' results files hold these keys: if this test fails, mend the code and not the test.
TEST(Key, NeverChanges) {
  EXPECT_EQ(builtin_key("ta001"), 0x94bd8ea452f523d1U);
  EXPECT_EQ(builtin_key("sdst50_ta021"), 0xf81d2a57328953acU);
  Instance instance = keyed_instance();
  EXPECT_EQ(instance_key(instance), 0xc6e6d51099df9e04U);
  instance.setups.set(0, 1, 0, 0.25);
  EXPECT_EQ(instance_key(instance), 0x2b4b085ac9072c75U);
  instance.setups = {};
  EXPECT_EQ(instance_key(instance), 0xfa51eaad4c2b76d9U);
  instance.due_date = {4, 8, 2, 1, 0.5, 2, {1, 2, 3, 4}};
  EXPECT_EQ(instance_key(instance), 0x2a69c2d65797a195U);
  EXPECT_EQ(instance_key({"", 300, 2, std::vector(600, 1.0)}), 0x5249da4331e276b4U);
}

TEST(Key, DependsOnValuesAndSizesAlone) {
  Instance instance = keyed_instance();
  instance.name = "other";
  instance.job_labels = {"a", "b"};
  instance.problem.shop = Shop::no_wait;
  instance.processing[2] = -0.0;
  instance.setups.set(0, 0, 0, 0.5);
  instance.setups.set(0, 0, 0, 0);
  EXPECT_EQ(instance_key(instance), instance_key(keyed_instance()));
  EXPECT_NE(instance_key({"", 1, 2, {1, 2}}), instance_key({"", 2, 1, {1, 2}}));
}

TEST(Key, HoldsDueDatesAndWeightsWhereTheyBearOnTheObjective) {
  const Instance plain = keyed_instance();
  Instance instance = plain;
  instance.due_dates = {3, 9};
  instance.weights = {2, 1};
  const KeyParts parts = key_parts(instance);
  EXPECT_EQ(parts.under(Objective::makespan), instance_key(plain));
  EXPECT_EQ(parts.under(Objective::flowtime), instance_key(plain));
  EXPECT_EQ(parts.under(Objective::tardy_jobs), 0x80996a51b53a670aU);
  EXPECT_EQ(parts.under(Objective::weighted_flowtime), 0x68f9d8b61258f362U);
  EXPECT_EQ(parts.under(Objective::weighted_tardiness), 0x2ac3799bf45a68d6U);
  EXPECT_EQ(parts.whole(), parts.under(Objective::weighted_tardiness));
  instance.weights = {1, 1};
  instance.release_dates = {0, 0};
  EXPECT_EQ(instance_key(instance), parts.under(Objective::tardiness));
  instance.due_dates = {9, 3};
  EXPECT_NE(instance_key(instance), parts.under(Objective::tardiness));
  instance.release_dates = {0, 5};
  EXPECT_EQ(scored_key(instance), 0x33279800799a27bcU);
}

TEST(BestKnown, NeedsTheSameDueDatesAndNoReleaseDates) {
  Instance instance = builtin_instance("I_0.2_0.2_50_10_1");
  instance.problem.objective = Objective::tardiness;
  const auto known = [&] { return best_known(scored_key(instance), instance.problem); };
  instance.weights.assign(50, 3);
  EXPECT_EQ(known().value().value, 1871);
  EXPECT_EQ(known().value().date, "2018");
  instance.due_dates[49] += 1;
  EXPECT_FALSE(known());
  instance = builtin_instance("ta001");
  instance.problem.shop = Shop::blocking;
  instance.due_dates.assign(20, 7);
  EXPECT_EQ(known().value().value, 1374);
  instance.release_dates.assign(20, 1);
  EXPECT_FALSE(known());
}

// The sums are those of the published files.
TEST(Builtin, ValladasSetsHaveTheirNumbersKeysAndValues) {
  double times = 0;
  double due_dates = 0;
  for (const char* set : {"VRF-small", "vrf-large", "tardiness"}) {
    for (const std::string& name : builtin_names(set)) {
      Instance instance = builtin_instance(name);
      const double* first = instance.processing.data();
      times = std::accumulate(first, first + instance.processing.size(), times);
      due_dates = std::accumulate(instance.due_dates.begin(), instance.due_dates.end(), due_dates);
      ASSERT_EQ(instance_key(instance), builtin_key(name));
      ASSERT_EQ(benchmark_name(builtin_key(name)), name);
      ASSERT_EQ(recognise_builtin(instance), name);
      if (builtin_shape(name).has_job_due_dates) instance.problem.objective = Objective::tardiness;
      ASSERT_TRUE(best_known(builtin_key(name), instance.problem));
    }
  }
  EXPECT_EQ(times, 221204545 + 163612315);
  EXPECT_EQ(due_dates, 988232718);
  EXPECT_EQ(builtin_names("vrf100_20_9..10"), (Names{"VFR100_20_9", "VFR100_20_10"}));
  EXPECT_EQ(builtin_names("VFR10_5_1..VFR10_10_1/10"), (Names{"VFR10_5_1", "VFR10_10_1"}));
  EXPECT_EQ(builtin_names("I_0.2_1_50_10_1..5").size(), 5U);
  EXPECT_EQ(builtin_names("tardiness/5").size(), 108U);
  EXPECT_REFUSED(builtin_names("VFR10_5_1..VFR100_20_1"), "must end in the same set");
}

TEST(BestKnown, EveryBuiltinHasItsOwnKeyAndACreditedMakespan) {
  for (const std::string& name : all_builtin_names()) {
    EXPECT_EQ(benchmark_name(builtin_key(name)), name);
    EXPECT_NE(best_known(builtin_key(name), {}).value().credit, "");
  }
}

TEST(BestKnown, HoldsForExactlyThePublishedProblem) {
  const auto value = [](const char* name, const Problem& problem) {
    return best_known(builtin_key(name), problem).value_or(BestKnown{-1}).value;
  };
  EXPECT_EQ(value("ta001", {}), 1278);
  EXPECT_EQ(value("ta001", {Shop::permutation, Objective::flowtime}), 14033);
  EXPECT_EQ(value("ta001", {Shop::no_wait}), 1486);
  EXPECT_EQ(value("ta001", {Shop::no_wait, Objective::flowtime}), 15674);
  EXPECT_EQ(value("SDST10_ta001", {}), 1330);
  EXPECT_EQ(value("SDST10_ta001", {Shop::no_wait}), -1);
  EXPECT_EQ(value("ta031", {Shop::no_wait, Objective::flowtime}), -1);
  EXPECT_EQ(value("ta001", {.learning = Curve::parse("learn-forget")}), -1);
  EXPECT_EQ(value("ta001", {.sublots = 2}), -1);
  EXPECT_TRUE(best_known(builtin_key("ta001"), {}).value().proven_optimal);
  EXPECT_FALSE(best_known(builtin_key("SDST10_ta001"), {}).value().proven_optimal);
}

TEST(BestKnown, KnowsTheOrLibraryByKey) {
  constexpr std::uint64_t car1 = 0x4638f2390972751f;
  EXPECT_EQ(benchmark_name(car1), "car1");
  EXPECT_EQ(best_known(car1, {}).value().value, 7038);
}

}  // namespace
}  // namespace flowlab
