cmake_minimum_required(VERSION 3.22)
project(flowlab VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "A parallel experiment runner for flowshop scheduling research")

option(FLOWLAB_TESTS "Build the tests and the benchmarks" OFF)
option(FLOWLAB_WERROR "Make warnings errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Fused multiply-adds round differently, and results must not depend on the processor.
add_compile_options(-ffp-contract=off -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
# The core can be linked into shared libraries, and still inlines as it does in a program.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-fno-semantic-interposition)
if(FLOWLAB_WERROR)
  add_compile_options(-Werror)
endif()

include(GNUInstallDirs)
include(cmake/Libraries.cmake)
include(cmake/Sources.cmake)
add_subdirectory(core)
add_subdirectory(runner)
include(cmake/Plugins.cmake)
include(cmake/Python.cmake)
include(cmake/Install.cmake)
if(FLOWLAB_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
