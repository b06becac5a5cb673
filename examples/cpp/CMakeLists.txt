cmake_minimum_required(VERSION 3.22)
project(cart_pole LANGUAGES CXX)

if(POLEWRIGHT_SOURCE)
  add_subdirectory(${POLEWRIGHT_SOURCE} polewright)
else()
  find_package(polewright REQUIRED)
endif()

add_executable(cart_pole cart_pole.cpp)
target_link_libraries(cart_pole PRIVATE polewright::polewright)
