# Parses ndnSIM's headers once, for our files and for users' scenarios. The result is large, and
# does not depend on our sources, so it stands beside the builds, which share it. A compiler that
# cannot use it reads the plain header.

separate_arguments(options NATIVE_COMMAND "${CMAKE_CXX_FLAGS}")
list(APPEND options -std=c++17 ${optimize} -fPIC -pthread ${include_flags} ${define_flags})
file(READ cmake/precompiled.hpp text)
file(TIMESTAMP "${DECIDER_SIMULATOR}" built UTC)
string(SHA256 key "${CMAKE_CXX_COMPILER} ${CMAKE_CXX_COMPILER_VERSION} ${options} ${built} ${text}")
string(SUBSTRING "${key}" 0 12 key)
set(header "${DECIDER_CACHE}/headers-${key}/ndnsim.hpp")
if(NOT EXISTS "${header}")
  configure_file(cmake/precompiled.hpp "${header}" COPYONLY)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT EXISTS "${header}.gch")
  add_custom_target(precompiled
    COMMAND "${CMAKE_CXX_COMPILER}" ${options} "-isystem${stand_ins}" -x c++-header "${header}" -o ndnsim.hpp.gch
    COMMAND "${CMAKE_COMMAND}" -E rename ndnsim.hpp.gch "${header}.gch"
    COMMENT "Building the precompiled headers" VERBATIM)
  foreach(target decider-scenario mends speedups scenario signatures probe)
    add_dependencies(${target} precompiled)
  endforeach()
endif()
set_source_files_properties(${ndnsim_sources} ${speedups_sources} ${scenario_sources} ${world_ndnsim_sources}
  probe/probe.cpp probe/signatures.cpp
  PROPERTIES COMPILE_OPTIONS "-pthread;-include;${header}")

file(WRITE "${CMAKE_BINARY_DIR}/precompiled-header" "${header}")
install(FILES "${CMAKE_BINARY_DIR}/precompiled-header" DESTINATION .)
