# Builds and installs the OMNeT++ module, through its own makefile.

execute_process(
  COMMAND "${PROJECT_SOURCE_DIR}/scripts/with-omnet" printenv OMNETPP_ROOT INET_ROOT
  OUTPUT_VARIABLE found_roots RESULT_VARIABLE omnet_missing ERROR_VARIABLE why_missing
)
string(TOUPPER "${HMANET_OMNET}" wanted)
if(omnet_missing AND wanted STREQUAL "AUTO")
  message(STATUS "Leaving out the OMNeT++ module: ${why_missing}")
  return()
elseif(omnet_missing)
  message(FATAL_ERROR "${why_missing}")
endif()
string(REPLACE "\n" ";" found_roots "${found_roots}")
list(GET found_roots 0 omnetpp_root)
list(GET found_roots 1 inet_root)
message(STATUS "Building the OMNeT++ module against ${omnetpp_root} and ${inet_root}")

set(roots "OMNETPP_ROOT=${omnetpp_root}" "INET_ROOT=${inet_root}")
set(module_built "${PROJECT_SOURCE_DIR}/omnet-module/src")
set(with_crates "")
if(HMANET_CRATES)
  set(module_built "${hmanet_crates_dir}/omnet")
  set(with_crates "${hmanet_crates_argument}" "HMANET_OUT=${hmanet_crates_dir}" "CMAKE=${CMAKE_COMMAND}"
                  "CARGO=${HMANET_CARGO}"
  )
endif()
cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
add_custom_target(
  hmanet-omnet ALL
  COMMAND "${CMAKE_COMMAND}" -E env ${roots} "CARGO_TARGET_DIR=${HMANET_CARGO_DIR}"
          "${PROJECT_SOURCE_DIR}/scripts/with-omnet" make -j${cores} -C omnet-module MODE=release
          ${with_crates}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building the OMNeT++ module"
  USES_TERMINAL VERBATIM
)
add_dependencies(hmanet-omnet hmanet-cargo)

# The command hmanet looks for the module here, and for the simulator that it was built with.
set(module_dir lib/hmanet/omnet)
list(JOIN roots "\n" built_with)
file(WRITE "${PROJECT_BINARY_DIR}/built-with.txt" "${built_with}\n")
install(DIRECTORY "${module_built}/" DESTINATION ${module_dir} FILES_MATCHING PATTERN *.ned)
install(FILES "${module_built}/libhmanet.so" "${PROJECT_BINARY_DIR}/built-with.txt"
        DESTINATION ${module_dir}
)
