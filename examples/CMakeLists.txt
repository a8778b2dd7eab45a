set(comparison_sources comparison.cc flags.cc)

if(COMMAND build_lib_example)
  build_lib_example(
    NAME chra-example
    SOURCE_FILES chra-example.cc ${comparison_sources}
    LIBRARIES_TO_LINK ${libhmanet} ${libaodv} ${libolsr}
  )
else()
  add_executable(chra-example chra-example.cc ${comparison_sources})
  target_link_libraries(chra-example PRIVATE hmanet::ns3)
  hmanet_warnings(chra-example)
  install(TARGETS chra-example)
endif()
