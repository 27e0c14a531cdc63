# Describes the stock ns-3 that DECIDER_SIMULATOR belongs to, in SIMULATOR_INCLUDES and
# SIMULATOR_LINK. Debian's pkg-config files for ns-3 are broken, so this goes by file names:
# libns3-core.so.37, libns3.35-core.so or libns3.41-core-default.so.

if(lib_name MATCHES "^libns3\\.([0-9]+)-core")
  set(release "${CMAKE_MATCH_1}")
elseif(lib_name MATCHES "^libns3-core.*\\.so\\.([0-9]+)")
  set(release "${CMAKE_MATCH_1}")
else()
  message(FATAL_ERROR "DECIDER_SIMULATOR must be the library of ns-3's core module, not '${DECIDER_SIMULATOR}'")
endif()
if(release GREATER_EQUAL 42)
  set(CMAKE_CXX_STANDARD 20)
endif()

find_path(SIMULATOR_INCLUDES ns3/point-to-point-net-device.h NO_DEFAULT_PATH
  PATHS "${lib_dir}/../include" "${lib_dir}/../../include" PATH_SUFFIXES "ns3.${release}")
if(NOT SIMULATOR_INCLUDES)
  message(FATAL_ERROR "ns-3's headers are not beside ${DECIDER_SIMULATOR}")
endif()

set(SIMULATOR_LINK -Wl,--disable-new-dtags "-Wl,-rpath,${lib_dir}")
foreach(module point-to-point network core)
  string(REPLACE -core -${module} name "${lib_name}")
  list(APPEND SIMULATOR_LINK "${lib_dir}/${name}")
endforeach()
