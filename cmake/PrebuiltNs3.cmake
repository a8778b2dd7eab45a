# Finds an installed ns-3 and makes it the target hmanet::prebuilt-ns3. It is installed with
# hmanet, so that programs link the same ns-3.
#
# ns-3's own CMake files are not used: their target names change between releases, and those in
# the Python wheels name folders of the machine that built them.

# Sets HMANET_NS3_INCLUDE_DIR and HMANET_NS3_CORE_LIBRARY from `prefix`, or from the usual places.
function(hmanet_locate_ns3 prefix)
  if(prefix)
    get_filename_component(prefix "${prefix}" ABSOLUTE)
    # An installation, the build folder of a source tree, or an unpacked wheel.
    set(prefixes "${prefix}" "${prefix}/build" "${prefix}/ns3")
  else()
    set(prefixes ${CMAKE_PREFIX_PATH} $ENV{CMAKE_PREFIX_PATH} ${CMAKE_SYSTEM_PREFIX_PATH})
  endif()
  foreach(candidate IN LISTS prefixes)
    foreach(folder lib "lib/${CMAKE_LIBRARY_ARCHITECTURE}" lib64)
      file(GLOB cores "${candidate}/${folder}/libns3*-core*${CMAKE_SHARED_LIBRARY_SUFFIX}")
      list(FILTER cores EXCLUDE REGEX "-core-test")
      if(cores AND EXISTS "${candidate}/include/ns3/core-module.h")
        list(GET cores 0 core)
        set(HMANET_NS3_INCLUDE_DIR "${candidate}/include" PARENT_SCOPE)
        set(HMANET_NS3_CORE_LIBRARY "${core}" PARENT_SCOPE)
        return()
      endif()
    endforeach()
  endforeach()
  list(JOIN prefixes ", " searched)
  message(
    FATAL_ERROR
      "No ns-3 (include/ns3 and its shared libraries) is under ${searched}. "
      "Install Debian's libns3-dev, or set NS3_ROOT to a folder that holds one."
  )
endfunction()

# Sets `result` to the folder of the package ns3 that `python` has. The package is not imported.
function(hmanet_ns3_of_python python result)
  execute_process(
    COMMAND "${python}" -c "import importlib.metadata as m; print(m.distribution('ns3').locate_file('ns3'))"
    OUTPUT_VARIABLE folder OUTPUT_STRIP_TRAILING_WHITESPACE RESULT_VARIABLE failed ERROR_QUIET
  )
  if(failed)
    message(FATAL_ERROR "${python} has no package ns3. Install the build requirements of pyproject.toml.")
  endif()
  set(${result} "${folder}" PARENT_SCOPE)
endfunction()

# Sets `result` to the release of `core_library`, such as 3.37, or to 3-dev if its name has none.
function(hmanet_ns3_release core_library result)
  file(REAL_PATH "${core_library}" file)
  get_filename_component(name "${file}" NAME)
  if(name MATCHES "^libns3\\.([0-9]+)")
    set(${result} 3.${CMAKE_MATCH_1} PARENT_SCOPE)
  elseif(name MATCHES "\\.so\\.([0-9]+)")
    set(${result} 3.${CMAKE_MATCH_1} PARENT_SCOPE)
  else()
    set(${result} 3-dev PARENT_SCOPE)
  endif()
endfunction()

# Sets `result` to the C++ standard that the headers of `release` are written in.
function(hmanet_ns3_standard release include_dir result)
  set(standard 17)
  if(release STREQUAL "3-dev")
    # It may be of any age, and old headers do not compile under a later standard.
    set(probe "${CMAKE_CURRENT_BINARY_DIR}/ns3-standard")
    file(WRITE "${probe}/probe.cc" "#include <ns3/core-module.h>\n")
    set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
    foreach(later 23 20)
      try_compile(hmanet_ns3_compiles "${probe}" "${probe}/probe.cc"
                  CMAKE_FLAGS "-DINCLUDE_DIRECTORIES=${include_dir}" CXX_STANDARD ${later}
      )
      if(hmanet_ns3_compiles)
        set(standard ${later})
        break()
      endif()
    endforeach()
  elseif(release VERSION_GREATER_EQUAL 3.46)
    set(standard 23)
  elseif(release VERSION_GREATER_EQUAL 3.41)
    set(standard 20)
  endif()
  set(${result} ${standard} PARENT_SCOPE)
endfunction()

function(hmanet_import_ns3 include_dir core_library standard)
  get_filename_component(folder "${core_library}" DIRECTORY)
  get_filename_component(core "${core_library}" NAME)
  set(needed core network internet applications traffic-control mobility propagation spectrum wifi energy
             flow-monitor aodv olsr dsdv dsr
  )
  # Programs that link hmanet::ns3 may use these too.
  set(optional applications internet-apps stats point-to-point csma config-store netanim)
  set(libraries "")
  foreach(module IN LISTS needed optional)
    string(REPLACE "-core" "-${module}" name "${core}")
    if(EXISTS "${folder}/${name}")
      list(APPEND libraries "${folder}/${name}")
    elseif(module IN_LIST needed)
      message(FATAL_ERROR "hmanet needs ns-3's module ${module}, and ${folder} has no ${name}.")
    endif()
  endforeach()

  add_library(hmanet::prebuilt-ns3 INTERFACE IMPORTED)
  target_include_directories(hmanet::prebuilt-ns3 INTERFACE "${include_dir}")
  target_link_libraries(hmanet::prebuilt-ns3 INTERFACE ${libraries})
  # In the wheels, config-store names functions of GTK without linking it, and netanim needs config-store.
  target_link_options(hmanet::prebuilt-ns3 INTERFACE "LINKER:--allow-shlib-undefined")
  target_compile_features(hmanet::prebuilt-ns3 INTERFACE cxx_std_${standard})
endfunction()
