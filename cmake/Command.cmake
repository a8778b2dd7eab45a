# Builds and installs the command hmanet. In the build folder it lies beside hmanet-scenario, as installed.

set(command "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/hmanet")
add_custom_target(
  hmanet-command ALL
  COMMAND "${HMANET_CARGO}" build --release --locked --package hmanet-cli --target-dir
          "${HMANET_CARGO_DIR}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${HMANET_CARGO_DIR}/release/hmanet" "${command}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building the command hmanet"
  USES_TERMINAL VERBATIM
)
add_dependencies(hmanet-command hmanet-cargo)
install(PROGRAMS "${command}" TYPE BIN)
install(DIRECTORY examples/scenarios DESTINATION share/hmanet)
