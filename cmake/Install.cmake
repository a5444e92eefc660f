# What is installed, and where. Every path is relative to the prefix, so an installation can be moved.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# These headers are the library's interface. Whatever is added here has to be kept.
set(include_folder ${CMAKE_INSTALL_INCLUDEDIR}/babelspec)
foreach(header router/config router/environment router/router router/status
               wire/address wire/bytes wire/datagram wire/decoder wire/encoder wire/parser_state
               wire/sub_tlv wire/tlv wire/types)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES reference/${header}.hpp DESTINATION ${include_folder}/reference/${folder})
endforeach()

set_target_properties(babel_wire PROPERTIES EXPORT_NAME wire)
set_target_properties(babel_router PROPERTIES EXPORT_NAME router)
install(TARGETS babel_wire babel_router EXPORT babelspec-targets INCLUDES DESTINATION ${include_folder})

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/babelspec)
write_basic_package_version_file(babelspec-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT babelspec-targets NAMESPACE babelspec:: DESTINATION ${config_folder})
install(FILES cmake/babelspec-config.cmake ${PROJECT_BINARY_DIR}/babelspec-config-version.cmake
        DESTINATION ${config_folder})

# An export of its own, so that a user of the router alone needs no OpenSSL.
if(BABELSPEC_MAC)
  install(FILES reference/mac/authenticator.hpp reference/mac/key.hpp reference/mac/key_text.hpp
                reference/mac/signature.hpp DESTINATION ${include_folder}/reference/mac)
  set_target_properties(babel_mac PROPERTIES EXPORT_NAME mac)
  install(TARGETS babel_mac EXPORT babelspec-mac-targets INCLUDES DESTINATION ${include_folder})
  install(EXPORT babelspec-mac-targets NAMESPACE babelspec:: DESTINATION ${config_folder})
endif()

if(NOT BABELSPEC_PROGRAMS)
  return()
endif()

install(TARGETS babelref)
if(NOT BABELSPEC_SUITE)
  return()
endif()

# conformance/testbed/sandbox/installation.cpp looks for the helpers here, whatever the system's custom is.
cmake_path(SET helper_folder NORMALIZE ${CMAKE_INSTALL_BINDIR}/../libexec/babelspec)
install(TARGETS babelspec)
install(TARGETS babelspec-sandbox babelspec-clock DESTINATION ${helper_folder})

# The programs have the target files and scenarios built in. These copies are samples.
set(data_folder ${CMAKE_INSTALL_DATADIR}/babelspec)
install(DIRECTORY conformance/targets conformance/lab/scenarios DESTINATION ${data_folder})
install(DIRECTORY netns-scripts DESTINATION ${data_folder} USE_SOURCE_PERMISSIONS
        FILES_MATCHING PATTERN *.sh PATTERN tests EXCLUDE)
install(FILES scripts/setup.sh scripts/packages.txt DESTINATION ${data_folder}/scripts)  # For in-qemu.sh.

set(generated ${PROJECT_BINARY_DIR}/packaging)
if(TARGET babelspec-manuals)
  install(FILES ${generated}/babelspec.1.gz ${generated}/babelref.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
foreach(program babelspec babelref)
  install(FILES ${generated}/completion.bash RENAME ${program}
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endforeach()
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN *.md EXCLUDE)
install(DIRECTORY ${generated}/pages/ reference/example DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${generated}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR})

install(FILES dissector/babel-rtt.lua DESTINATION ${data_folder})
if(TARGET babelspec-plugin)
  # The same place under our prefix as Wireshark reads under its own.
  pkg_get_variable(plugin_folder wireshark plugindir)
  cmake_path(RELATIVE_PATH plugin_folder BASE_DIRECTORY ${WIRESHARK_PREFIX})
  install(TARGETS babelspec-plugin DESTINATION ${plugin_folder}/epan)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Package.cmake)
endif()
