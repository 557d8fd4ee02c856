#include "runner/launch/python.hpp"

#include <cstdlib>

#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"
#include "runner/build_info.hpp"
#include "runner/system/environment.hpp"
#include "runner/system/program.hpp"

namespace flowlab {
namespace {

std::vector<std::string> python_packages() {
  return {"h5py", "numpy", "pandas", "scipy", "matplotlib", "jinja2"};
}

/// Looks for the packages without importing them, which takes a second.
bool has_python_packages(const std::string& python) {
  std::vector<std::string> words = {
      python, "-c",
      "import sys, importlib.util as u;"
      "sys.exit(sys.version_info < (3, 10) or not all(map(u.find_spec, sys.argv[1:])))"};
  for (const auto& package : python_packages()) words.push_back(package);
  return !python.empty() && run_program(words) == 0;
}

std::string installation_advice() {
  return "On Debian or Ubuntu:\n  sudo apt-get install python3-" +
         joined(python_packages(), " python3-") +
         "\nWithout root:\n  python3 -m venv ~/flowlab-python\n  ~/flowlab-python/bin/pip "
         "install " +
         joined(python_packages(), " ") + "\n  export FLOWLAB_PYTHON=~/flowlab-python/bin/python";
}

std::string find_python() {
  const std::string need = "Python 3.10 or later with " + joined(python_packages(), ", ");
  if (const auto chosen = environment_text("FLOWLAB_PYTHON"); !chosen.empty()) {
    std::string python = locate_program(chosen, ".");
    if (has_python_packages(python)) return python;
    throw InputError("FLOWLAB_PYTHON is '" + chosen + "', which is not a " + need + ".\n" +
                     installation_advice());
  }
  const std::string search = environment_text("PATH");
  for (const auto folder : split(search, ':')) {
    std::string python =
        locate_program((folder.empty() ? "." : std::string(folder)) + "/python3", "");
    if (has_python_packages(python)) return python;
  }
  throw InputError("found no " + need + " on the PATH.\n" + installation_advice());
}

}  // namespace

std::vector<std::string> python_module_call(const std::string& module,
                                            const std::vector<std::string>& arguments) {
  // A user's own statistics.py in the current folder must not be taken for Python's.
  setenv("PYTHONSAFEPATH", "1", 1);
  std::vector<std::string> words = {find_python(), "-m", module};
  words.insert(words.end(), arguments.begin(), arguments.end());
  const std::string others = environment_text("PYTHONPATH");
  const std::string path =
      (data_folder() / "analysis").string() + (others.empty() ? "" : ":" + others);
  setenv("PYTHONPATH", path.c_str(), 1);
  setenv("FLOWLAB_PROGRAM", program_path().c_str(), 1);
  return words;
}

}  // namespace flowlab
