# One library a folder, listed in dependency order.
add_subdirectory(requirements)
add_subdirectory(html)
add_subdirectory(capture)
add_subdirectory(monitor)
add_subdirectory(report)
add_subdirectory(testbed)
add_subdirectory(replay)
add_subdirectory(cli)
