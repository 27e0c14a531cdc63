# The helper of a user's scenario, in two forms: lib/libdecider-helper.so, which is preloaded into an
# unchanged program, and lib/libdecider.a, with a CMake package and the same as plain flags.
#
# Our files replace functions of NFD and ns-3, and nothing of ours refers to some of them. In the
# archive they are joined into one object, so that calling decider::Install() links them all.

add_library(scenario OBJECT ${scenario_sources})
add_library(install-call OBJECT link/install.cpp)
set(parts decider mends speedups tree scenario)
list(TRANSFORM parts REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)

add_library(decider-helper SHARED ${objects})
# Our calls go straight to our functions, but a program's own operator new has to serve us too.
target_link_libraries(decider-helper PRIVATE ${SIMULATOR_LINK} -Wl,-Bsymbolic-functions,--dynamic-list-cpp-new)
install(TARGETS decider-helper DESTINATION lib)

add_custom_command(OUTPUT helper.o
  COMMAND "${CMAKE_LINKER}" -r -o helper.o ${objects}
  DEPENDS ${parts} ${objects} COMMAND_EXPAND_LISTS VERBATIM)
add_custom_command(OUTPUT lib/libdecider.a
  COMMAND "${CMAKE_COMMAND}" -E make_directory lib
  COMMAND "${CMAKE_AR}" rcs lib/libdecider.a "$<TARGET_OBJECTS:install-call>" helper.o
  DEPENDS install-call "$<TARGET_OBJECTS:install-call>" helper.o VERBATIM)
add_custom_target(helper ALL DEPENDS lib/libdecider.a)

configure_file(cmake/DeciderConfig.cmake.in DeciderConfig.cmake @ONLY)
list(TRANSFORM SIMULATOR_INCLUDES PREPEND -isystem OUTPUT_VARIABLE include_flags)
list(TRANSFORM SIMULATOR_DEFINES PREPEND -D OUTPUT_VARIABLE define_flags)
string(JOIN "\n" flags ${include_flags} ${define_flags} ${SIMULATOR_LINK})
file(WRITE "${CMAKE_BINARY_DIR}/flags" "${flags}\n")

install(FILES "${CMAKE_BINARY_DIR}/lib/libdecider.a" DESTINATION lib)
install(DIRECTORY include/ DESTINATION include)
install(FILES "${CMAKE_BINARY_DIR}/DeciderConfig.cmake" "${CMAKE_BINARY_DIR}/flags" DESTINATION .)
