# A user's project. The test "installed" copies it out of the repository and builds it there.
cmake_minimum_required(VERSION 3.20)
project(consumer LANGUAGES C CXX)

find_package(hmanet REQUIRED)

add_executable(three-hops three-hops.cc)
target_link_libraries(three-hops PRIVATE hmanet::ns3)

add_executable(c-api c-api.c)
target_link_libraries(c-api PRIVATE hmanet::ffi)
