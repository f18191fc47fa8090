// It includes nothing, so that the kernels of simd/ can use it too.
#pragma once

namespace meanwave {

/// For large counts and offsets. Windows has only 32 bits in its own type of that name.
using Long = __INT64_TYPE__;

}  // namespace meanwave
