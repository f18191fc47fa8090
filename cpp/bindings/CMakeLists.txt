find_package(pybind11 CONFIG REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(_core NO_EXTRAS ${sources})
target_link_libraries(_core PRIVATE meanwave::meanwave)
# One translation unit compiles pybind11 once; nothing here is hot.
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(_core PRIVATE -O1)
install(TARGETS _core DESTINATION meanwave)
