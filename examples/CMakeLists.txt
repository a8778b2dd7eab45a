set(programs chra-example bchp-example htvr-example htvr-grid str-example atr-example
             gateway-example monitor-example hmanet-scenario
)
set(shared_sources comparison.cc flags.cc)

if(COMMAND build_lib_example)
  foreach(program IN LISTS programs)
    build_lib_example(
      NAME ${program}
      SOURCE_FILES ${program}.cc ${shared_sources}
      LIBRARIES_TO_LINK ${libhmanet} ${libaodv} ${libolsr} ${libdsdv} ${libapplications}
    )
    # In the list above, ns-3 would take this for a missing module and leave the example out.
    if(TARGET ${program})
      set_property(TARGET ${program} APPEND PROPERTY LINK_LIBRARIES ${CMAKE_DL_LIBS})
    endif()
  endforeach()
else()
  add_library(hmanet-examples OBJECT ${shared_sources})
  target_link_libraries(hmanet-examples PUBLIC hmanet::ns3 ${CMAKE_DL_LIBS})
  hmanet_warnings(hmanet-examples)
  foreach(program IN LISTS programs)
    add_executable(${program} ${program}.cc)
    target_link_libraries(${program} PRIVATE hmanet-examples)
    hmanet_warnings(${program})
    install(TARGETS ${program})
  endforeach()
endif()
