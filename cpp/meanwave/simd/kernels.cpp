// Compiled once for each level, with MEANWAVE_LEVEL set to its name.
#include "meanwave/simd/assembly_kernel.hpp"
#include "meanwave/simd/bessel_kernel.hpp"
#include "meanwave/simd/block_kernel.hpp"
#include "meanwave/simd/factor_kernel.hpp"
#include "meanwave/simd/gemm_kernel.hpp"
#include "meanwave/simd/lane_kernel.hpp"
#include "meanwave/simd/product_kernel.hpp"
#include "meanwave/simd/solid_kernel.hpp"
#include "meanwave/simd/substitution_kernel.hpp"

namespace meanwave::simd {
namespace {

template <class Real>
constexpr PrecisionKernels<Real> in_precision{lanes<Real>, factor_tile<Real>,
                                              add_border_squares<Real>, assemble<Real>,
                                              assembly_scratch<Real>};

}  // namespace

extern const Kernels MEANWAVE_LEVEL{
    in_precision<float>, in_precision<double>, radiate,     multiply,    multiply_add,
    add_product,         subtract_columns,     substitute,  sum_bessels, fill_block,
    fill_solid_block,    solve_in_lanes,       lane_scratch};

}  // namespace meanwave::simd
