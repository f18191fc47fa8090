cmake_minimum_required(VERSION 3.20)
project(example LANGUAGES CXX)

find_package(meanwave REQUIRED)
add_executable(example main.cpp)
target_link_libraries(example PRIVATE meanwave::meanwave)
add_executable(c33a70c c33a70c.cpp)
target_link_libraries(c33a70c PRIVATE meanwave::meanwave)
