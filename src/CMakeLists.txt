find_package(fmt REQUIRED)
include_directories("${CMAKE_CURRENT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/include")

if(EGLASS_BUILD_PROGRAM)
  add_subdirectory(storage)
  add_subdirectory(cli)
endif()
