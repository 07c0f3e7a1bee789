cmake_minimum_required(VERSION 3.20)
project(conductivity LANGUAGES CXX)

if(EGLASS_URL)
  include(FetchContent)
  FetchContent_Declare(eglass GIT_REPOSITORY "${EGLASS_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(eglass)
else()
  find_package(eglass 0.1 REQUIRED)
endif()

add_executable(conductivity conductivity.cpp)
target_link_libraries(conductivity PRIVATE eglass::eglass)
