# What the Python wheel holds beside its package: the target hmanet-wheel, and the component wheel.
# They are an installation under hmanet/_prefix, linked from the objects of the usual targets.

if(NOT ns3_library_dir MATCHES "/ns3/lib64$" OR NOT ns3_release STREQUAL HMANET_WHEEL_NS3)
  message(FATAL_ERROR "hmanet's wheel needs ns-${HMANET_WHEEL_NS3} from PyPI, and ${ns3_library_dir} "
                      "is something else. Leave NS3_ROOT out."
  )
endif()

# ns-3's bindings search the working folder for libraries with ns3 in their names, and fail on one that
# is not theirs. So this copy has another name.
add_library(hmanet-module SHARED EXCLUDE_FROM_ALL $<TARGET_OBJECTS:hmanet-ns3>)
target_link_libraries(hmanet-module PUBLIC hmanet::prebuilt-ns3)
hmanet_embed_engines(hmanet-module hmanet-module)

add_executable(
  hmanet-wheel-scenario EXCLUDE_FROM_ALL $<TARGET_OBJECTS:hmanet-scenario>
                                         $<TARGET_OBJECTS:hmanet-examples>
)
target_link_libraries(hmanet-wheel-scenario PRIVATE hmanet-module ${CMAKE_DL_LIBS})
set_target_properties(
  hmanet-wheel-scenario PROPERTIES OUTPUT_NAME hmanet-scenario RUNTIME_OUTPUT_DIRECTORY
                                                               "${PROJECT_BINARY_DIR}/wheel"
)
set_target_properties(
  hmanet-module hmanet-wheel-scenario
  PROPERTIES INSTALL_RPATH "$ORIGIN/../lib;$ORIGIN/../../../ns3/lib64" INSTALL_RPATH_USE_LINK_PATH OFF
             LINKER_LANGUAGE CXX
)

add_custom_target(hmanet-wheel)
add_dependencies(hmanet-wheel hmanet-wheel-scenario hmanet-command)

set(prefix hmanet/_prefix)
set(in_wheel COMPONENT wheel EXCLUDE_FROM_ALL)
install(TARGETS hmanet-module LIBRARY DESTINATION ${prefix}/lib ${in_wheel})
install(TARGETS hmanet-wheel-scenario RUNTIME DESTINATION ${prefix}/bin ${in_wheel})
install(PROGRAMS "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/hmanet" DESTINATION ${prefix}/bin ${in_wheel})
install(FILES ${hmanet_headers} "${include_dir}/ns3/hmanet-module.h"
        DESTINATION ${prefix}/include/ns3 ${in_wheel}
)
install(DIRECTORY examples/scenarios DESTINATION ${prefix}/share/hmanet ${in_wheel})
install(FILES wireshark/hmanet.lua DESTINATION ${prefix}/share/hmanet ${in_wheel})
