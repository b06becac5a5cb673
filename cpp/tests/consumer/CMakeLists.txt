# A project that uses polewright as a stranger would. .ci/cmake-package configures it in several ways.
cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

if(POLEWRIGHT_SOURCE)
  add_subdirectory(${POLEWRIGHT_SOURCE} polewright)
else()
  find_package(polewright REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE polewright::polewright)

add_executable(wide_lapack EXCLUDE_FROM_ALL main.cpp mock/wide_lapack.cpp)
target_link_libraries(wide_lapack PRIVATE polewright::polewright)
