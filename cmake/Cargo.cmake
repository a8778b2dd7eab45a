# Builds the engines with cargo: the target hmanet-cargo, and hmanet_embed_engines to link them in.

find_program(HMANET_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT HMANET_CARGO)
  message(FATAL_ERROR "hmanet needs cargo and Rust 1.85 or later: see docs/installing.md")
endif()
execute_process(COMMAND "${HMANET_CARGO}" --version OUTPUT_VARIABLE hmanet_cargo_version)
if(hmanet_cargo_version MATCHES "^cargo ([0-9.]+)" AND CMAKE_MATCH_1 VERSION_LESS 1.85)
  message(FATAL_ERROR "hmanet needs Rust 1.85 or later, not ${CMAKE_MATCH_1}: see docs/installing.md")
endif()
set(HMANET_CARGO_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds hmanet")

get_filename_component(hmanet_root "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)
set(hmanet_archive "${HMANET_CARGO_DIR}/release/libhmanet_ffi.a")
set(hmanet_c_include "${hmanet_root}/rust/hmanet-ffi/include")
# What Rust's standard library needs from the system.
set(hmanet_system_libraries pthread ${CMAKE_DL_LIBS} m)
set(hmanet_built_command "${HMANET_CARGO_DIR}/release/hmanet")
set(cargo_build "${HMANET_CARGO}" build --release --locked --target-dir "${HMANET_CARGO_DIR}")
set(hmanet_build_engines ${cargo_build} --package hmanet-ffi)
set(hmanet_build_command ${cargo_build} --package hmanet-cli)
include("${CMAKE_CURRENT_LIST_DIR}/Crates.cmake")

# Cargo knows what is out of date, and leaves the archive alone when nothing is.
add_custom_target(
  hmanet-cargo
  COMMAND ${hmanet_build_engines}
  BYPRODUCTS "${hmanet_archive}" "${HMANET_CARGO_DIR}/cxxbridge/hmanet-ffi/src/bridge.rs.h"
             "${HMANET_CARGO_DIR}/cxxbridge/hmanet-ffi/src/experiment.rs.h"
  WORKING_DIRECTORY "${hmanet_root}"
  COMMENT "Building hmanet's engines"
  USES_TERMINAL VERBATIM
)

# Links the engines into the shared library `library`, whose sources `objects` compiles.
# Their symbols stay inside it, so that a program may hold other Rust code too.
function(hmanet_embed_engines library objects)
  add_dependencies(${objects} hmanet-cargo)
  target_include_directories(${objects} PRIVATE "${hmanet_root}/cpp")
  target_include_directories(
    ${objects} SYSTEM PRIVATE "${hmanet_c_include}" "${HMANET_CARGO_DIR}/cxxbridge"
  )
  target_link_libraries(${library} PRIVATE "${hmanet_archive}" ${hmanet_system_libraries})
  if(NOT APPLE)
    get_filename_component(archive "${hmanet_archive}" NAME)
    target_link_options(${library} PRIVATE "LINKER:--exclude-libs,${archive}")
  endif()
endfunction()

# ns-3's --enable-static and --enable-monolib join the objects of all modules in one more library. That
# and the objects' own target are made only after every module's folder, so this must be deferred.
function(hmanet_join_whole_libraries archive system_libraries)
  if(TARGET hmanet-obj)
    add_dependencies(hmanet-obj hmanet-cargo)
  endif()
  if(TARGET ${lib-ns3-static})
    set_property(TARGET ${lib-ns3-static} APPEND PROPERTY INTERFACE_LINK_LIBRARIES "${archive}"
                                                          ${system_libraries}
    )
  endif()
  if(TARGET ${lib-ns3-monolib})
    set_property(TARGET ${lib-ns3-monolib} APPEND PROPERTY LINK_LIBRARIES "${archive}"
                                                           ${system_libraries}
    )
  endif()
endfunction()
