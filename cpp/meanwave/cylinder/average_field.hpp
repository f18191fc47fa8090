// The mean field of a cylinder. Outside, it is u_inc + Σ T_N g_N U_N.
//
// Inside, the field of any configuration is u_inc + Σⱼ Σₙ fʲₙ wₙ(|r − rⱼ|) e^{inθ}, where wₙ is Hₙ
// outside the particle and (interior field − Jₙ)/Tₙ inside it. So the mean needs only ⟨fₙ⟩, with no
// further closure: it is the convolution of w with 𝔫⟨f⟩, taken through a Hankel transform.
#pragma once

#include <span>

#include "meanwave/cylinder/models.hpp"
#include "meanwave/particles/incident.hpp"

namespace meanwave {

/// How many modes the field of a source needs, on a circle of this radius and beyond.
int modes_for_source(const Medium& host, double radius, const Incident& incident);
/// The largest mode above `modes` of a source on that circle, over the largest of the others,
/// as far as particles feel them.
double omitted_share(const Medium& host, double radius, const Incident& incident, int modes);

/// An entry of a mode's T, which is a block between wave types.
using ModeBlocks = std::function<Complex(int mode, Wave scattered, Wave incident)>;
/// The mean scattered field of the modes −top … top, at points outside the cylinder.
ComplexVector exterior_field(const Medium& host, const ModeBlocks& t, int top,
                             const Incident& incident, std::span<const Point> points);

/// The mean total field minus the incident one, at points within the cylinder and its jacket.
ComplexVector interior_field(const Cylinder& cylinder, const CylinderSolution& solution,
                             const Source& source, std::span<const Point> points);

/// The mean scattered field, by a model that is solved for as many modes as the source needs. In a
/// solid host, the points must lie outside.
ComplexVector mean_field(const Cylinder& cylinder, ModelOptions options, const Incident& incident,
                         std::span<const Point> points);

}  // namespace meanwave
