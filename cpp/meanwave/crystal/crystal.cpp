#include "meanwave/crystal/crystal.hpp"

#include "meanwave/base/errors.hpp"

namespace meanwave {

Cluster Crystal::at(double omega) const {
  Cluster cell{host(omega), {}, configuration};
  for (const auto& kind : kinds) cell.particles.push_back(kind(omega));
  return cell;
}

std::function<Medium(double)> without_dispersion(const Medium& medium, double omega) {
  return [=](double other) -> Medium {
    return {medium.density, medium.wavenumber * (other / omega),
            medium.shear_wavenumber * (other / omega)};
  };
}

std::function<Particle(double)> without_dispersion(const Particle& particle, double omega) {
  return [=](double other) {
    Particle scaled = particle;
    for (Layer& layer : scaled.layers)
      layer.fluid.wavenumber *= other / omega, layer.shear_wavenumber *= other / omega;
    return scaled;
  };
}

double largest_ka_in(const Medium& host, const Particle& particle) {
  double largest = host.largest_wavenumber();
  for (const Layer& layer : particle.layers)
    largest = std::max(largest, layer.medium().largest_wavenumber());
  return largest * particle.radius();
}

void refuse_count(const std::string& cause) {
  fail_with({"uncountable-bands",
             {},
             {to_call("find the waves at given frequencies with", "bloch_wavenumbers")}},
            cause);
}

void refuse_loss(const std::string& what, double omega) {
  fail_with(
      {"lossy-bands",
       {},
       {to_call("find the waves of a lossy one with", "bloch_wavenumbers"), "leave the loss out"}},
      "bands need a crystal without loss or gain, but ", what, " has some at omega = ", omega);
}

void require_waves_without_loss(const Medium& host, double omega) {
  if (absorbs(host)) refuse_loss("the host", omega);
  if (!host.is_lossless()) {
    fail_with({"opaque-host", {}, {to_call("use", "bloch_wavenumbers")}},
              "bands need a host in which waves travel, but at omega = ", omega, " they decay");
  }
}

}  // namespace meanwave
