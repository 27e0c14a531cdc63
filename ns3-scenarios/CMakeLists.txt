# Compiles Decider's C++ against a simulator that is already on this machine.
# `decider setup` runs it, and finds the simulator.
cmake_minimum_required(VERSION 3.16)
project(DeciderScenarios CXX)

set(DECIDER_ENGINE ns3 CACHE STRING "ns3 or ndnsim")
set(DECIDER_SIMULATOR "" CACHE FILEPATH "The shared library of ns-3's core module, or of ndnSIM")
set(DECIDER_CACHE "${CMAKE_BINARY_DIR}" CACHE PATH "Where builds share ndnSIM's precompiled headers")
set(DECIDER_NDNSIM 29 CACHE STRING "ndnSIM's release: 28 or 29")
set(DECIDER_TREE "" CACHE STRING "What is known of this ndnSIM, in the words of ndnsim/tree.hpp")
option(DECIDER_BEFORE_CXX17 "ndnSIM was compiled as C++14" OFF)
option(DECIDER_WERROR "Treat warnings as errors" OFF)
option(DECIDER_SANITIZE "Use the address and undefined-behaviour sanitizers" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
# The search path is set by hand, and has to survive installing.
set(CMAKE_SKIP_RPATH ON)
set(optimize -O2)
if(DECIDER_SANITIZE)
  set(sanitize -fsanitize=address,undefined)
  set(optimize -O1 -g1 ${sanitize} -fno-sanitize-recover=all)
endif()
add_compile_options(-Wall -Wextra ${optimize})
add_compile_definitions(MSGPACK_NO_BOOST)
if(DECIDER_WERROR)
  add_compile_options(-Werror)
endif()

find_path(MSGPACK_HEADERS msgpack.hpp)
if(NOT MSGPACK_HEADERS)
  message(FATAL_ERROR "MessagePack's C++ headers are missing")
endif()

get_filename_component(lib_dir "${DECIDER_SIMULATOR}" DIRECTORY)
get_filename_component(lib_name "${DECIDER_SIMULATOR}" NAME)
include(cmake/${DECIDER_ENGINE}.cmake)
list(APPEND SIMULATOR_LINK ${sanitize} -pthread)
include_directories(. include)
include_directories(SYSTEM ${SIMULATOR_INCLUDES} "${MSGPACK_HEADERS}")
add_compile_definitions(${SIMULATOR_DEFINES})

# Every source file of a folder counts, so a new one needs no line here.
foreach(folder bridge world world/stock world/ndnsim ndnsim scenario)
  string(REPLACE / _ name ${folder})
  file(GLOB ${name}_sources CONFIGURE_DEPENDS "${folder}/*.cpp")
endforeach()
list(FILTER world_sources EXCLUDE REGEX "/world/links\\.cpp$")

add_library(decider OBJECT world/links.cpp ${bridge_sources})
target_link_libraries(decider PUBLIC ${SIMULATOR_LINK})

function(add_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE decider)
  install(TARGETS ${name} DESTINATION bin)
endfunction()

add_program(decider-scenario ${world_sources})
add_program(round-trip bench/round_trip.cpp)

if(DECIDER_ENGINE STREQUAL "ns3")
  target_sources(decider-scenario PRIVATE ${world_stock_sources})
  add_program(protocol-test tests/protocol_test.cpp)
  # The client speaks ZeroMQ's wire format itself. Only this test of it needs the library.
  find_library(ZMQ_LIBRARY zmq)
  if(ZMQ_LIBRARY)
    add_program(zmtp-test tests/zmtp_test.cpp)
    target_link_libraries(zmtp-test PRIVATE "${ZMQ_LIBRARY}")
  endif()
else()
  add_library(mends OBJECT ${ndnsim_sources})
  add_library(tree OBJECT link/tree.cpp)
  target_compile_definitions(tree PRIVATE "DECIDER_TREE=\"${DECIDER_TREE}\"")
  target_sources(decider-scenario PRIVATE ${world_ndnsim_sources})
  target_link_libraries(decider-scenario PRIVATE mends tree)

  # `decider setup` builds these two first, and sets DECIDER_TREE by what they show.
  add_library(signatures OBJECT EXCLUDE_FROM_ALL probe/signatures.cpp)
  target_compile_options(signatures PRIVATE -fno-access-control)
  add_executable(probe EXCLUDE_FROM_ALL probe/probe.cpp)
  target_link_libraries(probe PRIVATE decider mends)
  target_compile_options(probe PRIVATE -Og)

  include(cmake/helper.cmake)
  include(cmake/precompiled.cmake)
endif()
