include(CMakeFindDependencyMacro)
find_dependency(Eigen3 3.4 CONFIG)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/meanwaveTargets.cmake)
