# Builds, tests and installs hmanet against an installed ns-3.

# A wheel runs on the ns-3 that pip installs, whichever the user has besides.
if(SKBUILD)
  unset(ENV{NS3_ROOT})
endif()
set(NS3_ROOT "$ENV{NS3_ROOT}" CACHE PATH "The ns-3 to build against; by default, the system's")
set(HMANET_OMNET AUTO CACHE STRING "Build the OMNeT++ module: ON, OFF, or AUTO where it is found")
option(HMANET_EXAMPLES "Build the examples and the command hmanet" ON)
option(HMANET_TESTS "Build the tests" OFF)
option(HMANET_WERROR "Treat warnings as errors" OFF)
# Most of the time for a source file goes into ns-3's headers, which a batch of them reads only once.
option(CMAKE_UNITY_BUILD "Compile several source files as one" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 10)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# An ns-3 that needs a later one raises it. clang-tidy needs it named in any case.
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
include(cmake/PrebuiltNs3.cmake)

file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
set(CMAKE_INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

set(ns3_root "${NS3_ROOT}")
if(SKBUILD AND NOT ns3_root)
  hmanet_ns3_of_python("${Python_EXECUTABLE}" ns3_root)
endif()
hmanet_locate_ns3("${ns3_root}")
hmanet_ns3_release("${HMANET_NS3_CORE_LIBRARY}" ns3_release)
hmanet_check_ns3_release(${ns3_release})
hmanet_ns3_standard(${ns3_release} "${HMANET_NS3_INCLUDE_DIR}" HMANET_NS3_STANDARD)
hmanet_import_ns3("${HMANET_NS3_INCLUDE_DIR}" "${HMANET_NS3_CORE_LIBRARY}" ${HMANET_NS3_STANDARD})
message(STATUS "Building against ${HMANET_NS3_CORE_LIBRARY}")
# CMake leaves out of the installed search path a folder inside the project, where a wheel may be.
get_filename_component(ns3_library_dir "${HMANET_NS3_CORE_LIBRARY}" DIRECTORY)
if(NOT ns3_library_dir IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
  list(APPEND CMAKE_INSTALL_RPATH "${ns3_library_dir}")
endif()

function(hmanet_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${HMANET_WERROR}>:-Werror>)
endfunction()

# The public headers go under ns3/, with one that includes the others, as in an ns-3 tree.
set(include_dir "${PROJECT_BINARY_DIR}/include")
set(module_header "")
foreach(header IN LISTS hmanet_headers)
  get_filename_component(name "${header}" NAME)
  file(CONFIGURE OUTPUT "${include_dir}/ns3/${name}"
       CONTENT "#include \"${PROJECT_SOURCE_DIR}/${header}\"\n"
  )
  string(APPEND module_header "#include \"ns3/${name}\"\n")
endforeach()
file(CONFIGURE OUTPUT "${include_dir}/ns3/hmanet-module.h" CONTENT "${module_header}")

add_library(hmanet-ns3 SHARED ${hmanet_sources})
add_library(hmanet::ns3 ALIAS hmanet-ns3)
set_target_properties(hmanet-ns3 PROPERTIES EXPORT_NAME ns3)
target_include_directories(
  hmanet-ns3 PUBLIC "$<BUILD_INTERFACE:${include_dir}>"
                    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>"
)
target_link_libraries(hmanet-ns3 PUBLIC hmanet::prebuilt-ns3)
# NS_LOG=Hmanet works even where ns-3 itself was built without logging.
target_compile_definitions(hmanet-ns3 PRIVATE NS3_LOG_ENABLE)
hmanet_embed_engines(hmanet-ns3 hmanet-ns3)
hmanet_warnings(hmanet-ns3)

if(HMANET_EXAMPLES)
  add_subdirectory(examples)
  include(cmake/Command.cmake)
endif()
if(SKBUILD)
  include(cmake/Wheel.cmake)
endif()
if(HMANET_OMNET)
  include(cmake/Omnet.cmake)
endif()
if(HMANET_TESTS)
  include(cmake/Tests.cmake)
endif()

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/hmanet")
configure_package_config_file(
  cmake/hmanetConfig.cmake.in "${PROJECT_BINARY_DIR}/hmanetConfig.cmake"
  INSTALL_DESTINATION "${package_dir}"
  PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR
)
write_basic_package_version_file(
  "${PROJECT_BINARY_DIR}/hmanetConfigVersion.cmake" COMPATIBILITY AnyNewerVersion
)
install(TARGETS hmanet-ns3 EXPORT hmanetTargets)
install(EXPORT hmanetTargets NAMESPACE hmanet:: DESTINATION "${package_dir}")
install(FILES "${PROJECT_BINARY_DIR}/hmanetConfig.cmake"
              "${PROJECT_BINARY_DIR}/hmanetConfigVersion.cmake" cmake/PrebuiltNs3.cmake
        DESTINATION "${package_dir}"
)
install(FILES ${hmanet_headers} "${include_dir}/ns3/hmanet-module.h"
        DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/ns3"
)
install(FILES "${hmanet_archive}" TYPE LIB RENAME libhmanet_ffi.a)
install(FILES "${hmanet_c_include}/hmanet.h" TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)
