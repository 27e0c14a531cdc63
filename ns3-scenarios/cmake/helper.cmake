# What a user's scenario links: lib/libdecider.a, with a CMake package and the same as plain flags.
#
# Files in scenario/ replace functions of NFD and ns-3, and nothing of ours refers to some of
# them. They are joined into one object, so that calling decider::Install() links them all.
# Our own world links another archive, without them.

add_library(scenario OBJECT ${scenario_sources})
add_custom_command(OUTPUT scenario.o
  COMMAND "${CMAKE_LINKER}" -r -o scenario.o "$<TARGET_OBJECTS:scenario>"
  DEPENDS scenario "$<TARGET_OBJECTS:scenario>" COMMAND_EXPAND_LISTS VERBATIM)
add_custom_command(OUTPUT lib/libdecider.a
  COMMAND "${CMAKE_COMMAND}" -E copy "$<TARGET_FILE:decider>" lib/libdecider.a
  COMMAND "${CMAKE_AR}" rs lib/libdecider.a scenario.o
  DEPENDS decider scenario.o VERBATIM)
add_custom_target(helper ALL DEPENDS lib/libdecider.a)

configure_file(cmake/DeciderConfig.cmake.in DeciderConfig.cmake @ONLY)
list(TRANSFORM SIMULATOR_INCLUDES PREPEND -isystem OUTPUT_VARIABLE include_flags)
list(TRANSFORM SIMULATOR_DEFINES PREPEND -D OUTPUT_VARIABLE define_flags)
string(JOIN "\n" flags ${include_flags} ${define_flags} ${SIMULATOR_LINK})
file(WRITE "${CMAKE_BINARY_DIR}/flags" "${flags}\n")

install(FILES "${CMAKE_BINARY_DIR}/lib/libdecider.a" DESTINATION lib)
install(DIRECTORY include/ DESTINATION include)
install(FILES "${CMAKE_BINARY_DIR}/DeciderConfig.cmake" "${CMAKE_BINARY_DIR}/flags" DESTINATION .)
