foreach(name sample factor hierarchical sweep)
  add_executable(benchmark_${name} ${name}.cpp)
  target_link_libraries(benchmark_${name} PRIVATE meanwave::meanwave)
endforeach()
