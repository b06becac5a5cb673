# A shared library exports what the public headers mark, whatever a parent project asks for.
if(NOT BUILD_SHARED_LIBS)
  return()
endif()
if(POLEWRIGHT_TESTS)
  message(FATAL_ERROR "polewright's tests call its private functions; build them with "
    "BUILD_SHARED_LIBS=OFF")
endif()

target_compile_definitions(polewright PUBLIC POLEWRIGHT_SHARED)
# A minor release keeps programs compiling, but may add members to a struct.
set_target_properties(polewright PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  DEFINE_SYMBOL POLEWRIGHT_EXPORTS
  CXX_VISIBILITY_PRESET hidden
  VISIBILITY_INLINES_HIDDEN ON)
