# Installs the library so that find_package(polewright) gives polewright::polewright.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/polewright)
install(TARGETS polewright EXPORT polewrightTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY cpp/include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT polewrightTargets NAMESPACE polewright:: DESTINATION ${package_folder})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})

get_target_property(library_type polewright TYPE)
configure_package_config_file(cmake/polewrightConfig.cmake.in polewrightConfig.cmake
  INSTALL_DESTINATION ${package_folder})
# A later release serves every program written for an earlier one.
write_basic_package_version_file(polewrightConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  cmake/polewrightIntegers.cmake
  ${PROJECT_BINARY_DIR}/polewrightConfig.cmake
  ${PROJECT_BINARY_DIR}/polewrightConfigVersion.cmake
  DESTINATION ${package_folder})
