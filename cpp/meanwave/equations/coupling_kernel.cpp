#include "meanwave/equations/coupling_kernel.hpp"

namespace meanwave {

CouplingKernel::CouplingKernel(const Medium& host, const std::vector<Response>& responses,
                               int order, Distances distances)
    : wave_types(host.wave_types()),
      wavenumber(host.largest_wavenumber()),
      order(order),
      nearest_(distances.largest) {
  for (const Response& response : responses) {
    radii.push_back(response.particle().radius());
    nearest_ = std::min(nearest_, radii.back());
    largest_radius_ = std::max(largest_radius_, radii.back());
  }
}

RealVector binomial_table(int order) {
  RealVector table;
  for (int n = 0; n <= order; ++n) {
    double rising = 1, falling = 1;  // C(n + m, n) and C(n, m)
    for (int m = 0; m <= order; ++m) {
      table.insert(table.end(), {rising, m <= n ? 1 / falling : 0});
      rising *= (n + m + 1.0) / (m + 1);
      falling *= (n - m) / (m + 1.0);
    }
  }
  return table;
}

}  // namespace meanwave
