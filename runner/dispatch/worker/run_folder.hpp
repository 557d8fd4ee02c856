#pragma once

#include <filesystem>
#include <string>

namespace flowlab {

/// The files of one run of a command. They are new for each run, so that none can spoil them for
/// the next. Throws NodeFault.
class RunFolder {
 public:
  /// With an empty `kept`, the folder is in this node's TMPDIR and goes when this object does.
  RunFolder(const std::filesystem::path& kept, std::string_view instance_json);
  ~RunFolder() { clean_up(); }
  RunFolder(const RunFolder&) = delete;

  std::filesystem::path instance() const { return path_ / "instance.json"; }
  std::filesystem::path scratch() const { return path_ / "scratch"; }

  /// Cleans up, and throws unless there is then room for a program's files.
  void require_room();

 private:
  void clean_up();

  std::filesystem::path path_;
  bool is_kept_;
};

}  // namespace flowlab
