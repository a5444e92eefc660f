set(manuals "")
foreach(program babelspec babelref)
  add_custom_command(OUTPUT ${program}.1.gz
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/manual.sh $<TARGET_FILE:${program}> ${program}.1.gz
            ${CMAKE_CROSSCOMPILING_EMULATOR}
    DEPENDS ${program} ${program}.1.in help-to-man.awk manual.sh
    VERBATIM)
  list(APPEND manuals ${program}.1.gz)
endforeach()
if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
  message(NOTICE "The man pages are off: they need CMAKE_CROSSCOMPILING_EMULATOR, to run the programs.")
else()
  add_custom_target(babelspec-manuals ALL DEPENDS ${manuals})
endif()

file(GLOB target_names RELATIVE ${PROJECT_SOURCE_DIR}/conformance/targets
     ${PROJECT_SOURCE_DIR}/conformance/targets/*.toml)
list(TRANSFORM target_names REPLACE "[.]toml$" "")
list(REMOVE_ITEM target_names appliance)  # It is implied by --interfaces, and of no use without.
list(JOIN target_names " " target_names)
configure_file(completion.sh completion.bash @ONLY)

# Once installed, the README lies beside the other pages, and there is no checkout to link to.
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
file(REMOVE_RECURSE ${CMAKE_CURRENT_BINARY_DIR}/pages)
foreach(page IN LISTS pages)
  file(READ ${page} text)
  string(REPLACE "](docs/" "](" text "${text}")
  string(REGEX REPLACE "\\[([^][]*)\\]\\(\\.\\./[^)]*\\)" "\\1" text "${text}")
  cmake_path(GET page FILENAME name)
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/pages/${name} "${text}")
endforeach()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})

file(READ ${PROJECT_SOURCE_DIR}/LICENSE licence)
file(CONFIGURE OUTPUT copyright CONTENT "${licence}
The Wireshark plugin, babelspec.so, links to Wireshark, so that binary falls under the GNU General Public
License, version 2 or later (/usr/share/common-licenses/GPL-2 on Debian).
")

if(NOT BABELSPEC_TESTS OR NOT BABELSPEC_INSTALL)
  return()
endif()
foreach(test completion_test deb_test install_test library_test manual_test optional_test run_test tarball_test)
  add_test(NAME ${test} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tests/${test}.sh ${PROJECT_BINARY_DIR})
  set_tests_properties(${test} PROPERTIES TIMEOUT 900 SKIP_RETURN_CODE 77)
endforeach()
