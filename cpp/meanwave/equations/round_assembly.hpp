// Writes the whole Foldy-Lax matrix of round particles at once, with the modes as its border, by
// the kernel of simd/assembly_kernel.hpp. Small Monte Carlo samples spend much of their time here.
#pragma once

#include "meanwave/equations/scalar_kernel.hpp"
#include "meanwave/equations/scene.hpp"

namespace meanwave {

/// A workspace for one thread.
template <class Real>
class RoundAssembly {
 public:
  struct Job {
    const Scene& scene;
    const KernelTables<Real>& tables;
    const Configuration& configuration;
    int order, modes;
  };

  /// The system must have its size already.
  void write(const Job& job, SymmetricSystem<Real>& system, int threads);

 private:
  simd::Assembly<Real> describe(const Job& job);
  void tabulate_regular_waves(const Job& job);

  std::vector<Real> arrays_;
  ComplexVector regular_;
  RealVector ladder_;
  std::vector<AlignedBuffer> scratch_;
};

}  // namespace meanwave
