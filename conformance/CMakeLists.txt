# One library a folder, listed in dependency order.
add_subdirectory(capture)
add_subdirectory(cli)
