cmake_minimum_required(VERSION 3.21...4.1)
project(polewright VERSION 0.1.0 LANGUAGES CXX)

option(POLEWRIGHT_PYTHON "Build the Python module instead of the C++ library" OFF)
option(POLEWRIGHT_TESTS "Build the C++ tests" OFF)
option(POLEWRIGHT_WARNINGS "Treat compiler warnings as errors" OFF)
option(POLEWRIGHT_INSTALL "Generate install rules" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" OR MSVC)
  message(FATAL_ERROR "polewright's kernels use the vector extensions of GCC and Clang")
endif()

# What every target of this project is compiled with.
function(polewright_configure target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PRIVATE
    ${polewright_SOURCE_DIR}/cpp/include ${polewright_SOURCE_DIR}/cpp/src)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF)
  # Double-double and the tests for NaN need IEEE arithmetic, whatever a parent project asks for.
  target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off -fno-math-errno)
  if(POLEWRIGHT_WARNINGS)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Werror)
  endif()
endfunction()

add_library(polewright
  cpp/src/classical/rank_tests.cpp
  cpp/src/classical/root_search.cpp
  cpp/src/controllability/controllability.cpp
  cpp/src/controllability/decomposition.cpp
  cpp/src/controllability/hidden_modes.cpp
  cpp/src/core/block.cpp
  cpp/src/core/region.cpp
  cpp/src/core/storage.cpp
  cpp/src/core/text.cpp
  cpp/src/core/validate.cpp
  cpp/src/distance/cell_bounds.cpp
  cpp/src/distance/descent.cpp
  cpp/src/distance/distance.cpp
  cpp/src/distance/pencil.cpp
  cpp/src/kernels/dispatch.cpp
  cpp/src/lapack/eigenvalues.cpp
  cpp/src/lapack/factorizations.cpp
  cpp/src/lapack/products.cpp
  cpp/src/lapack/singular_values.cpp
  cpp/src/multi_input/band_pair.cpp
  cpp/src/multi_input/deflation.cpp
  cpp/src/multi_input/jordan_plan.cpp
  cpp/src/multi_input/lbfgs.cpp
  cpp/src/multi_input/multi_input.cpp
  cpp/src/multi_input/refine.cpp
  cpp/src/multi_input/robust.cpp
  cpp/src/placement/check.cpp
  cpp/src/placement/eigenvectors.cpp
  cpp/src/placement/fixed_poles.cpp
  cpp/src/core/matching.cpp
  cpp/src/placement/partial.cpp
  cpp/src/placement/place.cpp
  cpp/src/placement/request.cpp
  cpp/src/placement/single_input.cpp
  cpp/src/placement/sweeps.cpp
  cpp/src/reduction/balance.cpp
  cpp/src/reduction/controller_form.cpp
  cpp/src/reduction/fit_units.cpp
  cpp/src/reduction/paths.cpp
  cpp/src/reduction/staircase.cpp)
add_library(polewright::polewright ALIAS polewright)
polewright_configure(polewright)
target_include_directories(polewright PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>)
set_source_files_properties(cpp/src/kernels/dispatch.cpp PROPERTIES
  COMPILE_DEFINITIONS POLEWRIGHT_VERSION="${PROJECT_VERSION}")
include(cmake/Kernels.cmake)

if(POLEWRIGHT_PYTHON)
  add_subdirectory(cpp/bindings)
else()
  include(cmake/Lapack.cmake)
  if(POLEWRIGHT_INSTALL)
    include(cmake/Install.cmake)
  endif()
  if(POLEWRIGHT_TESTS)
    enable_testing()
    add_subdirectory(cpp/tests)
  endif()
endif()
