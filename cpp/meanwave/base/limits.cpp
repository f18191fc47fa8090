#include "meanwave/base/limits.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>

namespace meanwave {
namespace {

bool lists(const std::string& commas, const std::string& word) {
  return ("," + commas + ",").find("," + word + ",") != std::string::npos;
}

/// The process's group under a controller, or under version 2 if that is empty.
std::string own_group(const std::string& root, const std::string& controller) {
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string id, names, path;
       getline(groups, id, ':') && getline(groups, names, ':') && getline(groups, path);) {
    if (lists(names, controller)) return path;
  }
  return "";
}

/// Infinite if the file is absent, or says "max" or −1.
double number_in(const std::string& path, int index = 0) {
  std::ifstream file(path);
  double value = 0;
  for (int i = 0; i <= index; ++i) file >> value;
  return file && value > 0 ? value : INFINITY;
}

/// Beyond memory.high a process is not killed, but it is slowed so much that it seems to hang.
void tighten(GroupLimits& limits, const std::string& folder) {
  limits.bytes =
      std::min({limits.bytes, number_in(folder + "/memory.max"), number_in(folder + "/memory.high"),
                number_in(folder + "/memory.limit_in_bytes")});
  const auto allow = [&](double quota, double period) {
    if (std::isfinite(period)) limits.cores = std::min(limits.cores, quota / period);
  };
  allow(number_in(folder + "/cpu.max"), number_in(folder + "/cpu.max", 1));
  allow(number_in(folder + "/cpu.cfs_quota_us"), number_in(folder + "/cpu.cfs_period_us"));
}

}  // namespace

GroupLimits group_limits(const std::string& root) {
  GroupLimits limits;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  for (std::string line; getline(mounts, line);) {
    const std::size_t dash = line.find(" - cgroup");
    if (dash == std::string::npos) continue;
    std::string skipped, mounted_group, folder, type, options;
    std::istringstream(line) >> skipped >> skipped >> skipped >> mounted_group >> folder;
    std::istringstream(line.substr(dash + 3)) >> type >> skipped >> options;
    const std::string controller = type == "cgroup2"       ? ""
                                   : lists(options, "cpu") ? "cpu"
                                                           : "memory";
    if (type != "cgroup2" && !lists(options, controller)) continue;
    // A container mounts its own group as the root.
    std::string group = own_group(root, controller);
    if (group.starts_with(mounted_group)) group.erase(0, mounted_group.size());
    for (group.insert(0, 1, '/'); !group.empty(); group.erase(group.rfind('/'))) {
      tighten(limits, root + folder + group);
    }
    tighten(limits, root + folder);
  }
  return limits;
}

}  // namespace meanwave
