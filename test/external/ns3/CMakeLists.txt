# A library with an ns-3 protocol of a user's own. It takes from hmanet only the way to its ns-3.
cmake_minimum_required(VERSION 3.20)
project(row CXX)
find_package(hmanet REQUIRED)
add_library(row MODULE row.cc)
target_link_libraries(row PRIVATE hmanet::prebuilt-ns3)
