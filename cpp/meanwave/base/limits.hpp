// What this process may use. SLURM and containers nest control groups, and the tightest limit on
// the way from the process's own group to the root is the one that holds.
#pragma once

#include <cmath>
#include <string>

namespace meanwave {

struct GroupLimits {
  double bytes = INFINITY, cores = INFINITY;
};

/// From Linux's cgroups, version 1 or 2. `root` stands before every path that is read.
GroupLimits group_limits(const std::string& root = "");

}  // namespace meanwave
