# cmake -B build -DDecider_DIR="$(decider setup ndnsim)" && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(DeciderExamples CXX)

find_package(Decider REQUIRED)

foreach(name minimal diffusion migration)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE Decider::ndnsim)
  install(TARGETS ${name})
endforeach()
