file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "simd/kernels.cpp$")
add_library(meanwave STATIC ${sources})
add_library(meanwave::meanwave ALIAS meanwave)
# Parsing Eigen once for several sources more than halves the build time.
set_target_properties(meanwave PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 13)
set_source_files_properties(base/platform.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(meanwave PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp>
                                           $<INSTALL_INTERFACE:include>)
target_compile_features(meanwave PUBLIC cxx_std_20)
target_link_libraries(meanwave PUBLIC Eigen3::Eigen Threads::Threads
                               PRIVATE $<BUILD_INTERFACE:meanwave_boost_math>)
# Eigen's matrices cross the interface, so a caller built with other -m flags must allocate alike.
target_compile_definitions(meanwave PUBLIC EIGEN_MAX_ALIGN_BYTES=64)
# Without contraction a·b − b·a is exactly zero, so a host-matched particle has T = 0 everywhere.
target_compile_options(meanwave PRIVATE -O2 -ftree-vectorize -ffp-contract=off -fno-math-errno
                                        $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)

function(add_kernel_level level)
  add_library(meanwave_${level} OBJECT simd/kernels.cpp)
  target_include_directories(meanwave_${level} PRIVATE ${PROJECT_SOURCE_DIR}/cpp)
  target_compile_definitions(meanwave_${level} PRIVATE MEANWAVE_LEVEL=${level})
  target_compile_options(meanwave_${level} PRIVATE -O3 -ffp-contract=fast -fno-math-errno ${ARGN})
  target_sources(meanwave PRIVATE $<TARGET_OBJECTS:meanwave_${level}>)
endfunction()

add_kernel_level(baseline)
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" MEANWAVE_X86)
if(MEANWAVE_X86)
  add_kernel_level(avx2 -mavx2 -mfma)
  add_kernel_level(avx512 -mavx512f -mavx512dq -mavx512vl -mfma -mprefer-vector-width=512)
  target_compile_definitions(meanwave PRIVATE MEANWAVE_X86_LEVELS)
endif()
check_cxx_symbol_exists(__aarch64__ "" MEANWAVE_ARM64)
if(MEANWAVE_ARM64)
  # GCC's first scheduling pass moves loads so early that the register blocks spill.
  add_kernel_level(neon -DMEANWAVE_NEON $<$<CXX_COMPILER_ID:GNU>:-fno-schedule-insns>)
  target_compile_definitions(meanwave PRIVATE MEANWAVE_ARM64_LEVELS)
endif()

if(NOT SKBUILD)
  include(CMakePackageConfigHelpers)
  set(package_dir lib/cmake/meanwave)
  install(TARGETS meanwave EXPORT meanwave ARCHIVE DESTINATION lib)
  install(DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} DESTINATION include FILES_MATCHING PATTERN "*.hpp")
  install(EXPORT meanwave FILE meanwaveTargets.cmake NAMESPACE meanwave:: DESTINATION ${package_dir})
  write_basic_package_version_file(meanwaveConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
  install(FILES meanwaveConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/meanwaveConfigVersion.cmake
          DESTINATION ${package_dir})
endif()
