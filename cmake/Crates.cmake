# The option HMANET_CRATES: protocols in crates of the user's. crates/build.cmake builds hmanet with them.

set(HMANET_CRATES "" CACHE PATH "The folders of crates with protocols of your own, with ; between them")
if(NOT HMANET_CRATES)
  return()
endif()

set(hmanet_crates_dir "${CMAKE_CURRENT_BINARY_DIR}/crates")
string(REPLACE ";" "$<SEMICOLON>" hmanet_crates_argument "HMANET_CRATES=${HMANET_CRATES}")
set(hmanet_crates_script "${CMAKE_CURRENT_LIST_DIR}/crates/build.cmake")
set(options "-DHMANET_CARGO=${HMANET_CARGO}" "-DHMANET_CARGO_DIR=${HMANET_CARGO_DIR}"
            "-DHMANET_OUT=${hmanet_crates_dir}"
)

# So that a wrong folder is refused when it is named.
execute_process(
  COMMAND "${CMAKE_COMMAND}" ${options} "-DHMANET_CRATES=${HMANET_CRATES}" -DPART=project -P
          "${hmanet_crates_script}"
  RESULT_VARIABLE refused
)
if(refused)
  message(FATAL_ERROR "HMANET_CRATES cannot be '${HMANET_CRATES}'")
endif()

set(build "${CMAKE_COMMAND}" ${options} "-D${hmanet_crates_argument}")
set(hmanet_build_engines ${build} -DPART=engines -P "${hmanet_crates_script}")
set(hmanet_build_command ${build} -DPART=command -P "${hmanet_crates_script}")
set(hmanet_archive "${HMANET_CARGO_DIR}/release/libhmanet_crates_ffi.a")
set(hmanet_built_command "${HMANET_CARGO_DIR}/release/hmanet-crates-cli")
# Nothing refers to what registers the protocols, so the linker must be told to take it.
list(APPEND hmanet_system_libraries -Wl,--undefined=HMANET_REGISTER_CRATES)
