option(BABELSPEC_DISSECTOR "Build the Wireshark plugin, if the SDK is installed" ON)
if(NOT BABELSPEC_DISSECTOR)
  return()
endif()

pkg_check_modules(WIRESHARK QUIET IMPORTED_TARGET wireshark>=4.0)
if(NOT WIRESHARK_FOUND)
  message(NOTICE "The Wireshark plugin is off: it needs the SDK of Wireshark 4 and GLib "
                 "(libwireshark-dev and libglib2.0-dev on Debian).")
  return()
endif()
string(REGEX MATCH "^[0-9]+\\.[0-9]+" wireshark_series ${WIRESHARK_VERSION})

babelspec_library(babelspec_dissector
  SOURCES diagnoses.cpp dissector.cpp fields.cpp memory.cpp preferences.cpp signatures.cpp sub_tlvs.cpp
          tlvs.cpp view.cpp
  LINK PkgConfig::WIRESHARK wiretap babelspec_diagnosis)
# The SDK declares common words, such as "address", at global scope.
target_compile_options(babelspec_dissector PUBLIC -Wno-shadow)

# build/wireshark/ works as WIRESHARK_PLUGIN_DIR.
add_library(babelspec-plugin MODULE plugin.cpp)
target_link_libraries(babelspec-plugin PRIVATE babelspec_dissector)
target_compile_definitions(babelspec-plugin PRIVATE BABELSPEC_VERSION="${PROJECT_VERSION}")
target_link_options(babelspec-plugin PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(babelspec-plugin PROPERTIES
  PREFIX ""
  OUTPUT_NAME babelspec
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/wireshark/${wireshark_series}/epan)

babelspec_test(dissector_test
  SOURCES tests/tshark_test.cpp
  LINK babelspec_analysis
  DEPENDS babelspec babelspec-plugin)
if(BABELSPEC_TESTS)
  add_test(NAME dissector_install_test COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tests/install_test.sh ${PROJECT_BINARY_DIR})
  set_tests_properties(dissector_install_test PROPERTIES SKIP_RETURN_CODE 77)
endif()
