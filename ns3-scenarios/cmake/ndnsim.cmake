# Describes the ndnSIM that DECIDER_SIMULATOR belongs to, built in its tree or
# installed under a prefix, in SIMULATOR_INCLUDES, SIMULATOR_DEFINES and SIMULATOR_LINK.

if(NOT EXISTS "${DECIDER_SIMULATOR}" OR NOT lib_name MATCHES "^lib(ns3.*)-ndnSIM(.*)\\.so$")
  message(FATAL_ERROR "DECIDER_SIMULATOR must be ndnSIM's libns3*-ndnSIM*.so, not '${DECIDER_SIMULATOR}'")
endif()
# As ns3.35 or ns3-dev, and as -debug.
set(family "${CMAKE_MATCH_1}")
set(profile "${CMAKE_MATCH_2}")

find_path(NDNSIM_HEADERS ns3/ndnSIM/model/ndn-l3-protocol.hpp NO_DEFAULT_PATH
  PATHS "${lib_dir}/.." "${lib_dir}/../include/${family}" "${lib_dir}/../../include/${family}")
if(NOT NDNSIM_HEADERS)
  message(FATAL_ERROR "ndnSIM's headers are not beside ${DECIDER_SIMULATOR}")
endif()

set(root "${NDNSIM_HEADERS}/ns3/ndnSIM")
set(SIMULATOR_INCLUDES "${NDNSIM_HEADERS}" "${root}" "${root}/NFD" "${root}/NFD/daemon" "${root}/NFD/core")
# A few of NFD's headers are only in the source tree.
if(EXISTS "${NDNSIM_HEADERS}/../src/ndnSIM/NFD/daemon")
  list(APPEND SIMULATOR_INCLUDES "${NDNSIM_HEADERS}/../src/ndnSIM/NFD/daemon")
endif()

# Installing ndnSIM leaves out two generated headers that all others include. One
# setting in them matters to a program that only uses the library.
set(stand_ins "${CMAKE_BINARY_DIR}/stand-ins")
if(NOT EXISTS "${root}/ndn-cxx/detail/config.hpp")
  file(WRITE "${stand_ins}/ndn-cxx/detail/config.hpp" "#define NDN_CXX_HAVE_STD_TO_STRING 1\n")
endif()
if(NOT EXISTS "${root}/NFD/core/config.hpp")
  file(WRITE "${stand_ins}/core/config.hpp" "")
endif()
if(EXISTS "${stand_ins}")
  include_directories(SYSTEM "${stand_ins}")
  install(DIRECTORY "${stand_ins}/" DESTINATION include)
endif()

# As the profile defines them, so that assertions stay wherever it keeps them.
if(profile STREQUAL "-debug")
  set(SIMULATOR_DEFINES NS3_BUILD_PROFILE_DEBUG NS3_ASSERT_ENABLE NS3_LOG_ENABLE)
elseif(profile STREQUAL "-optimized")
  set(SIMULATOR_DEFINES NS3_BUILD_PROFILE_OPTIMIZED)
else()
  set(SIMULATOR_DEFINES NS3_BUILD_PROFILE_RELEASE NDEBUG)
endif()

# We compile as C++17, under which ndn-cxx would change three types that its classes hold.
if(DECIDER_BEFORE_CXX17)
  list(APPEND SIMULATOR_DEFINES
    optional_CONFIG_SELECT_OPTIONAL=1 any_CONFIG_SELECT_ANY=1 variant_CONFIG_SELECT_VARIANT=1)
endif()
add_compile_definitions(DECIDER_NDNSIM=${DECIDER_NDNSIM})
# GCC 12 takes the reference counting of 2.8's ns-3 for a use after free.
if(DECIDER_NDNSIM EQUAL 28 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(-Wno-use-after-free)
endif()
# The helper is also a shared library.
add_compile_options(-fPIC -fno-semantic-interposition)

# Every module, since a user's scenario may need any. The linker keeps those in use.
file(GLOB modules "${lib_dir}/lib${family}-*${profile}.so")
list(FILTER modules EXCLUDE REGEX "-test(-|\\.so$)[^/]*$|-test\\.so$|-visualizer[^/]*$")
if(profile STREQUAL "")
  list(FILTER modules EXCLUDE REGEX "-(debug|optimized)\\.so$")
endif()
# ndnSIM's libraries do not say where each other are. The old kind of search path
# also serves them, and the new kind only the program.
set(SIMULATOR_LINK -Wl,--disable-new-dtags "-Wl,-rpath,${lib_dir}" -Wl,--as-needed ${modules})
# The libraries must see the functions that we replace, and we must find theirs.
list(APPEND SIMULATOR_LINK -rdynamic -ldl)
