cmake_minimum_required(VERSION 3.22)
project(arm LANGUAGES CXX)

find_package(polewright REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)

add_executable(arm arm.cpp)
target_link_libraries(arm PRIVATE polewright::polewright Eigen3::Eigen)
