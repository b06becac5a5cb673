cmake_minimum_required(VERSION 3.22...4.1)
project(polewright VERSION 0.1.0 LANGUAGES CXX)

option(POLEWRIGHT_PYTHON "Build the Python module instead of the C++ library" OFF)
option(POLEWRIGHT_TESTS "Build the C++ tests" OFF)
option(POLEWRIGHT_WARNINGS "Treat compiler warnings as errors" OFF)
option(POLEWRIGHT_INSTALL "Generate install rules" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  message(FATAL_ERROR "polewright's kernels use the vector extensions of GCC and Clang; "
    "on Windows, use clang-cl")
endif()

# Options as GCC spells them, which clang-cl takes behind a prefix.
function(polewright_options target)
  if(MSVC)
    list(TRANSFORM ARGN PREPEND /clang:)
  endif()
  target_compile_options(${target} PRIVATE ${ARGN})
endfunction()

# What every target of this project is compiled with.
function(polewright_configure target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PRIVATE
    ${polewright_SOURCE_DIR}/cpp/include ${polewright_SOURCE_DIR}/cpp/src)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF)
  # Double-double and the tests for NaN need IEEE arithmetic, whatever a parent project asks for.
  polewright_options(${target} -fno-fast-math -ffp-contract=off -fno-math-errno)
  # GCC keeps parts of -Ofast even so.
  target_compile_options(${target} PRIVATE
    "$<$<CXX_COMPILER_ID:GNU>:-fno-cx-limited-range;-fno-cx-fortran-rules>"
    $<$<AND:$<CXX_COMPILER_ID:GNU>,$<VERSION_GREATER_EQUAL:$<CXX_COMPILER_VERSION>,10>>:-fno-allow-store-data-races>)
  if(POLEWRIGHT_WARNINGS)
    polewright_options(${target} -Wall -Wextra -Wpedantic -Werror)
  endif()
endfunction()

# Each folder is compiled as one unit: reading the standard headers once for every file would take
# most of the time.
add_library(polewright cpp/src/kernels/dispatch.cpp)
set_target_properties(polewright PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(folder classical controllability controller core distance equations frequency lapack
    location placement/api placement/evaluate placement/methods/multi placement/methods/search
    placement/methods/single placement/problem placement/reduce placement/solve realization
    reduction spectrum structure)
  file(GLOB sources CONFIGURE_DEPENDS cpp/src/${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "lapack/linked[.]cpp$")
  target_sources(polewright PRIVATE ${sources})
  string(REPLACE / _ group ${folder})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
endforeach()
add_library(polewright::polewright ALIAS polewright)
polewright_configure(polewright)
# Position-independent code may otherwise not inline one function of the library into another.
target_compile_options(polewright PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
target_include_directories(polewright PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>)
set_source_files_properties(cpp/src/kernels/dispatch.cpp PROPERTIES
  COMPILE_DEFINITIONS POLEWRIGHT_VERSION="${PROJECT_VERSION}")
include(cmake/Exports.cmake)
include(cmake/Kernels.cmake)
find_package(Threads REQUIRED)
target_link_libraries(polewright PRIVATE Threads::Threads)

include(cmake/Lapack.cmake)
if(POLEWRIGHT_PYTHON)
  add_subdirectory(cpp/bindings)
else()
  polewright_link_lapack(polewright)
  if(POLEWRIGHT_INSTALL)
    include(cmake/Install.cmake)
  endif()
endif()
if(POLEWRIGHT_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()
