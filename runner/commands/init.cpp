#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "flowlab/instances/text.hpp"
#include "flowlab/model/input_error.hpp"
#include "runner/build_info.hpp"
#include "runner/cli/command.hpp"
#include "runner/notices.hpp"

namespace flowlab {
namespace {

int write_template(const Arguments& arguments) {
  const std::string text = read_bytes(data_folder() / "configs" / "template.toml");
  const std::string file = arguments.text("EXPERIMENT.toml", "experiment.toml");
  // "x" refuses a file that exists.
  std::FILE* out = std::fopen(file.c_str(), "wx");
  if (!out) throw InputError(fmt::format("cannot create {}: {}", file, std::strerror(errno)));
  const bool written = std::fputs(text.c_str(), out) != EOF;
  if (std::fclose(out) != 0 || !written) throw std::runtime_error("cannot write " + file);
  tell(fmt::format("Wrote {0}. Edit it, check it with 'flowlab plan {0}', then 'flowlab run {0}'.",
                   file));
  return exit_status::done;
}

}  // namespace

Command init_command() {
  return {
      .name = "init",
      .summary = "Write a commented experiment file to start from",
      .details = "The file is experiment.toml unless you name another. It is never overwritten.",
      .operands = {{.name = "EXPERIMENT.toml", .required = false}},
      .examples = {"flowlab init", "flowlab init tuning.toml"},
      .run = write_template};
}

}  // namespace flowlab
