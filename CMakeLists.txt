# Builds hmanet in one of two ways: as contrib/hmanet inside an ns-3 tree, or by itself against an
# installed ns-3. docs/installing.md has the commands and the options.

if(NOT COMMAND build_lib)
  cmake_minimum_required(VERSION 3.20)
  project(hmanet VERSION 0.1.1 LANGUAGES C CXX)
endif()

include(cmake/Cargo.cmake)
include(cmake/Releases.cmake)

set(hmanet_sources
    cpp/host-rule.cc
    cpp/host.cc
    cpp/shim.cc
    ns3-module/experiment/hmanet-arp.cc
    ns3-module/experiment/hmanet-battery.cc
    ns3-module/experiment/hmanet-defaults.cc
    ns3-module/experiment/hmanet-dropper.cc
    ns3-module/experiment/hmanet-external.cc
    ns3-module/experiment/hmanet-ideal.cc
    ns3-module/experiment/hmanet-messages.cc
    ns3-module/experiment/hmanet-probes.cc
    ns3-module/experiment/hmanet-radio.cc
    ns3-module/experiment/hmanet-results.cc
    ns3-module/experiment/hmanet-scenario.cc
    ns3-module/experiment/hmanet-server.cc
    ns3-module/experiment/hmanet-stage.cc
    ns3-module/experiment/hmanet-traffic.cc
    ns3-module/helper/hmanet-helper.cc
    ns3-module/model/hmanet-adapter-copies.cc
    ns3-module/model/hmanet-adapter-recording.cc
    ns3-module/model/hmanet-adapter-sorting.cc
    ns3-module/model/hmanet-adapter.cc
    ns3-module/model/hmanet-attributes.cc
    ns3-module/model/hmanet-datagram.cc
    ns3-module/model/hmanet-links-quality.cc
    ns3-module/model/hmanet-links-routes.cc
    ns3-module/model/hmanet-links-wifi.cc
    ns3-module/model/hmanet-links.cc
    ns3-module/model/hmanet-local-routing.cc
    ns3-module/model/hmanet-routing-protocol.cc
    ns3-module/monitor/hmanet-flows.cc
    ns3-module/monitor/hmanet-monitor.cc
    ns3-module/monitor/hmanet-reach.cc
    ns3-module/monitor/hmanet-witness.cc
)
set(hmanet_headers
    cpp/hmanet-rule.h
    ns3-module/experiment/hmanet-arp.h
    ns3-module/experiment/hmanet-radio.h
    ns3-module/experiment/hmanet-scenario.h
    ns3-module/helper/hmanet-helper.h
    ns3-module/model/hmanet-compat.h
    ns3-module/model/hmanet-routing-protocol.h
    ns3-module/monitor/hmanet-monitor.h
)
set(hmanet_test_sources
    ns3-module/test/hmanet-atr-cases.cc
    ns3-module/test/hmanet-bchp-cases.cc
    ns3-module/test/hmanet-chra-cases.cc
    ns3-module/test/hmanet-gateway-cases.cc
    ns3-module/test/hmanet-hardship-cases.cc
    ns3-module/test/hmanet-htvr-cases.cc
    ns3-module/test/hmanet-module-cases.cc
    ns3-module/test/hmanet-monitor-cases.cc
    ns3-module/test/hmanet-routing-cases.cc
    ns3-module/test/hmanet-rule-cases.cc
    ns3-module/test/hmanet-stack-cases.cc
    ns3-module/test/hmanet-str-cases.cc
    ns3-module/test/hmanet-test-network.cc
    ns3-module/test/hmanet-test-suite.cc
    ns3-module/test/hmanet-tool-cases.cc
    ns3-module/test/hmanet-transport-cases.cc
    ns3-module/test/hmanet-tuned-cases.cc
)

if(COMMAND build_lib)
  hmanet_check_ns3_release("${NS3_VER}")
  # ns-3 learns the module's dependencies by searching this file, so they are spelled out here.
  build_lib(
    LIBNAME hmanet
    SOURCE_FILES ${hmanet_sources}
    HEADER_FILES ${hmanet_headers}
    LIBRARIES_TO_LINK
      ${libinternet}
      ${libapplications}
      ${libwifi}
      ${libmobility}
      ${libenergy}
      ${libflow-monitor}
      ${libaodv}
      ${libolsr}
      ${libdsdv}
      ${libdsr}
    TEST_SOURCES ${hmanet_test_sources}
  )
  # Before 3.43 the sources belong to a twin target.
  if(TARGET ${libhmanet}-obj)
    hmanet_embed_engines(${libhmanet} ${libhmanet}-obj)
  else()
    hmanet_embed_engines(${libhmanet} ${libhmanet})
  endif()
  # A deferred call reads its arguments late, when this folder's variables are gone.
  cmake_language(
    EVAL CODE "cmake_language(DEFER DIRECTORY [[${PROJECT_SOURCE_DIR}]] CALL
      hmanet_join_whole_libraries [[${hmanet_archive}]] [[${hmanet_system_libraries}]])"
  )
else()
  include(cmake/Standalone.cmake)
endif()
