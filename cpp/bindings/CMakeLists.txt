set(PYBIND11_FINDPYTHON ON)
find_package(pybind11 CONFIG REQUIRED)

pybind11_add_module(_core NO_EXTRAS
  batch.cpp classical.cpp controllability.cpp equations.cpp location.cpp module.cpp placement.cpp scipy_lapack.cpp
  structure.cpp)
polewright_configure(_core)
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(_core PRIVATE polewright)
set_target_properties(polewright PROPERTIES CXX_VISIBILITY_PRESET hidden)
install(TARGETS _core DESTINATION polewright)
