// Large instances: the time and memory that reading and solving them take.

#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <functional>

#include "flowlab/instances/builtin.hpp"
#include "flowlab/instances/generator.hpp"
#include "flowlab/instances/key.hpp"
#include "flowlab/instances/load.hpp"
#include "flowlab/instances/write.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/models.hpp"

namespace {

using namespace flowlab;

/// In a process of its own, so that each step has its own peak of memory.
void isolated(const std::function<void()>& step) {
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    step();
    std::fflush(stdout);
    std::_Exit(0);
  }
  int status = 1;
  waitpid(child, &status, 0);
  if (status != 0) std::exit(1);
}

void measure(const std::string& what, const std::function<void()>& step) {
  isolated([&] {
    const std::clock_t start = std::clock();
    step();
    test::print_figure(what, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC, "s");
    test::print_figure(what + ", peak memory", test::peak_megabytes(), "MB");
  });
}

void measure_reading(const std::string& size, const std::function<Instance()>& make,
                     const std::string& format) {
  const auto file = std::filesystem::temp_directory_path() / fmt::format("flowlab-{}", getpid());
  isolated([&] {
    std::ofstream out(file);
    write_instance(out, make(), format);
  });
  const auto megabytes = static_cast<double>(std::filesystem::file_size(file)) / 1e6;
  measure(fmt::format("Reading {}, {} of {:.1f} MB", size, format, megabytes),
          [&] { load_instance(file.string()); });
  std::filesystem::remove(file);
}

void measure_solving(const std::string& size, Instance instance) {
  for (const Problem& problem :
       {Problem{}, Problem{Shop::no_wait, Objective::flowtime, Curve::parse("learn-forget")}}) {
    instance.problem = problem;
    const std::string model =
        problem == Problem{} ? "permutation makespan" : "no-wait flowtime with learn-forget";
    measure(fmt::format("`neh` on {}, {}", size, model), [&] { test::run(instance, "neh"); });
    measure(fmt::format("`ig` for 1 s on {}, {}", size, model),
            [&] { test::run(instance, "ig", test::seconds(1)); });
  }
}

void measure_builtins() {
  const double generating = test::cpu_seconds_per_call([] { builtin_instance("SDST50_ta111"); });
  test::print_figure("Generating SDST50_ta111, 5 M setups", 1e3 * generating, "ms");
  const double keying = test::cpu_seconds_per_call([] {
    for (const char* set : {"taillard", "SDST10", "SDST50", "SDST100", "SDST125"}) {
      for (const std::string& name : builtin_names(set)) builtin_key(name);
    }
  });
  test::print_at_most("Content keys of all 600 built-in instances", 1e3 * keying, "ms", 1000);
}

}  // namespace

int main() {
  isolated(measure_builtins);
  const auto plain = [] { return generate_instance({}, 5000, 20, 1); };
  measure_reading("5,000 x 20", plain, "taillard");
  measure_solving("5,000 x 20", plain());
  const auto with_setups = [] {
    return generate_instance(parse_recipe("setups=1,99"), 1500, 20, 1);
  };
  const std::string size = "1,500 x 20 with setups";
  measure_reading(size, with_setups, "sdst");
  measure_reading(size, with_setups, "json");
  measure_solving(size, with_setups());
}
