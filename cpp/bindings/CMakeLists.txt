set(PYBIND11_FINDPYTHON ON)
find_package(pybind11 CONFIG REQUIRED)

pybind11_add_module(_core NO_EXTRAS
  classical.cpp controllability.cpp module.cpp placement.cpp scipy_lapack.cpp)
polewright_configure(_core)
target_link_libraries(_core PRIVATE polewright)
set_target_properties(polewright PROPERTIES CXX_VISIBILITY_PRESET hidden)
install(TARGETS _core DESTINATION polewright)
