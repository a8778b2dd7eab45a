# A script, for `cmake -P`, that builds hmanet together with crates of the user's.
#
#   HMANET_CRATES     their folders
#   HMANET_OUT        gets the Cargo project that joins them, and omnet/ with all NED files
#   HMANET_CARGO      cargo
#   HMANET_CARGO_DIR  where that builds
#   PART              project, which builds nothing; engines; or command

cmake_minimum_required(VERSION 3.20)
file(REAL_PATH "${CMAKE_CURRENT_LIST_DIR}/../.." root)
set(project "${HMANET_OUT}/project")
set(built "${HMANET_CARGO_DIR}/release")
include("${CMAKE_CURRENT_LIST_DIR}/project.cmake")

# cxx writes its headers under CARGO_TARGET_DIR. They are taken from there only if they differ, so
# that choosing other crates compiles no C++ again.
set(ENV{CARGO_TARGET_DIR} "${HMANET_CARGO_DIR}/crates")
unset(ENV{MAKEFLAGS})

# It starts in hmanet's folder, where the release archive tells it of the vendored crates.
function(cargo_build)
  execute_process(
    COMMAND "${HMANET_CARGO}" build --release --manifest-path "${project}/Cargo.toml" --target-dir
            "${HMANET_CARGO_DIR}" ${ARGN}
    WORKING_DIRECTORY "${root}" COMMAND_ERROR_IS_FATAL ANY
  )
endfunction()

function(copy_headers)
  set(from "$ENV{CARGO_TARGET_DIR}/cxxbridge")
  file(GLOB_RECURSE headers RELATIVE "${from}" "${from}/*.h")
  foreach(header IN LISTS headers)
    execute_process(
      COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${from}/${header}"
              "${HMANET_CARGO_DIR}/cxxbridge/${header}" COMMAND_ERROR_IS_FATAL ANY
    )
  endforeach()
endfunction()

# This is the first to register the protocols, and so ends the build if one is refused.
function(write_ned_files folder)
  file(GLOB_RECURSE stale "${folder}/*.ned")
  if(stale)
    file(REMOVE ${stale})
  endif()
  file(COPY "${root}/omnet-module/src/" DESTINATION "${folder}" FILES_MATCHING PATTERN *.ned)
  execute_process(COMMAND "${built}/hmanet-crates-ned" WORKING_DIRECTORY "${folder}" RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR "The protocols of HMANET_CRATES were not added.")
  endif()
endfunction()

write_project()
if(PART STREQUAL "engines")
  cargo_build(--package hmanet-crates --package hmanet-crates-ffi)
  copy_headers()
  write_ned_files("${HMANET_OUT}/omnet")
elseif(PART STREQUAL "command")
  cargo_build(--package hmanet-crates-cli)
endif()
