# Each small library comes from the system, or else from its pinned sources.
include(${CMAKE_CURRENT_LIST_DIR}/Pins.cmake)

option(FLOWLAB_SYSTEM_LIBRARIES "Prefer the system's small libraries to the pinned ones" ON)
set(FLOWLAB_SOURCES "${PROJECT_SOURCE_DIR}/third-party" CACHE PATH
    "The folder that scripts/fetch-sources.sh has filled")

# The folder of a library's pinned sources, fetched now if need be. If they cannot be had it is "",
# and `fetch_error` says why.
function(flowlab_pinned_sources variable name)
  flowlab_pinned_folder(folder "${FLOWLAB_SOURCES}" ${name})
  if(NOT EXISTS "${folder}")
    flowlab_pinned_folder(folder "${PROJECT_BINARY_DIR}/third-party" ${name})
    # After one failure the others would only wait as long.
    if(NOT fetch_error)
      flowlab_fetch(${name} "${folder}")
      set(fetch_error "${fetch_error}" PARENT_SCOPE)
    endif()
  endif()
  if(NOT EXISTS "${folder}")
    set(folder "")
  endif()
  set(${variable} "${folder}" PARENT_SCOPE)
endfunction()

# Makes `target` from the pinned sources, unless the system has given it. The libraries' own build
# files are left unread: they differ in what they install and in the CMake that they need.
macro(flowlab_pinned_library target name include_folder)
  if(NOT TARGET ${target})
    flowlab_pinned_sources(folder ${name})
    if(folder)
      message(STATUS "Using ${folder}")
      set(files ${ARGN})
      set(scope INTERFACE)
      if(files)
        list(TRANSFORM files PREPEND "${folder}/")
        add_library(flowlab_${name} STATIC ${files})
        set_target_properties(flowlab_${name} PROPERTIES UNITY_BUILD OFF)
        list(APPEND compiled_libraries flowlab_${name})
        set(scope PUBLIC)
      else()
        add_library(flowlab_${name} INTERFACE)
      endif()
      target_include_directories(flowlab_${name} SYSTEM ${scope}
                                 "$<BUILD_INTERFACE:${folder}/${include_folder}>")
      add_library(${target} ALIAS flowlab_${name})
    else()
      list(APPEND unfetched ${name})
    endif()
  endif()
endmacro()

if(FLOWLAB_SYSTEM_LIBRARIES)
  find_package(fmt 9 QUIET)
  find_package(hwy 1.0 QUIET)
  find_package(nlohmann_json 3.11 QUIET)
  find_package(tomlplusplus 3.3 QUIET)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(xxhash QUIET IMPORTED_TARGET GLOBAL libxxhash>=0.8)
  endif()
  if(xxhash_FOUND)
    add_library(xxHash::xxhash ALIAS PkgConfig::xxhash)
  endif()
else()
  unset(xxhash_FOUND CACHE)
endif()
flowlab_pinned_library(fmt::fmt fmt include src/format.cc)
flowlab_pinned_library(hwy::hwy highway . hwy/abort.cc hwy/aligned_allocator.cc hwy/per_target.cc
                       hwy/targets.cc)
flowlab_pinned_library(nlohmann_json::nlohmann_json json single_include)
flowlab_pinned_library(tomlplusplus::tomlplusplus tomlplusplus include)
flowlab_pinned_library(xxHash::xxhash xxhash . xxhash.c)
if(NOT hwy_FOUND)
  list(GET pin_highway 0 hwy_VERSION)
endif()

if(unfetched)
  list(JOIN unfetched ", " unfetched)
  string(APPEND missing
         " * These small libraries: ${unfetched}\n   ${fetch_error}\n"
         "   Run scripts/fetch-sources.sh where there are git and the internet, and bring the\n"
         "   folder that it fills to ${FLOWLAB_SOURCES}\n")
endif()
