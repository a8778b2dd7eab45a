# The tests that ctest runs against an installed ns-3.

enable_testing()

add_executable(hmanet-test-runner ns3-module/test/hmanet-test-runner.cc ${hmanet_test_sources})
target_link_libraries(hmanet-test-runner PRIVATE hmanet::ns3)
hmanet_warnings(hmanet-test-runner)
add_test(NAME ns3-suite COMMAND hmanet-test-runner --suite=hmanet --verbose)

add_executable(hmanet-host-test cpp/host-test.cc cpp/host-rule.cc cpp/host.cc cpp/shim.cc)
target_compile_features(hmanet-host-test PRIVATE cxx_std_17)
hmanet_embed_engines(hmanet-host-test hmanet-host-test)
hmanet_warnings(hmanet-host-test)
add_test(NAME host COMMAND hmanet-host-test)

add_test(NAME unsupported COMMAND "${PROJECT_SOURCE_DIR}/test/unsupported.sh")
if(HMANET_EXAMPLES)
  add_test(NAME example COMMAND "${PROJECT_SOURCE_DIR}/test/example.sh" $<TARGET_FILE:chra-example>)
  add_test(NAME installed COMMAND "${PROJECT_SOURCE_DIR}/test/installed.sh" "${PROJECT_BINARY_DIR}")
endif()
