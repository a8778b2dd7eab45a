# Builds and installs the command hmanet. The build folder has the layout of an installation.

set(command "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/hmanet")
add_custom_target(
  hmanet-command ALL
  COMMAND ${hmanet_build_command}
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${hmanet_built_command}" "${command}"
  COMMAND "${CMAKE_COMMAND}" -E copy_directory examples/scenarios
          "${PROJECT_BINARY_DIR}/share/hmanet/scenarios"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  COMMENT "Building the command hmanet"
  USES_TERMINAL VERBATIM
)
add_dependencies(hmanet-command hmanet-cargo)
install(PROGRAMS "${command}" TYPE BIN)
install(DIRECTORY examples/scenarios DESTINATION share/hmanet)
install(FILES wireshark/hmanet.lua DESTINATION share/hmanet)
