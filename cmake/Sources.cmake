# Every .cpp below a folder belongs to its target, so a new file needs no line here.
#
# Library headers take most of the compile time, so a unity build compiles each folder as one unit.
# Highway files include themselves once per instruction set, and must stay apart.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile each folder as one unit")

function(flowlab_sources variable folder)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.cpp)
  foreach(source ${found})
    get_filename_component(parent ${source} DIRECTORY)
    file(RELATIVE_PATH group ${PROJECT_SOURCE_DIR} ${parent})
    string(MAKE_C_IDENTIFIER ${group} group)
    if(NOT source MATCHES "\\.simd\\.cpp$")
      set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${group})
    endif()
  endforeach()
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

function(flowlab_group_by_folder target)
  set_property(TARGET ${target} PROPERTY UNITY_BUILD_MODE GROUP)
endfunction()
