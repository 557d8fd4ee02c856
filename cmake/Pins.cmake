# The small libraries' versions for systems that lack them, and how to fetch their sources.
# `cmake -DFOLDER=... -P cmake/Pins.cmake` fetches them all.

# The version, the repository, and the commit of that version's tag.
set(pin_fmt 12.2.0 https://github.com/fmtlib/fmt 1be298e1bd68957e4cd352e1f676f00e07dcfb57)
set(pin_highway 1.4.0 https://github.com/google/highway 2607d3b5b0113992fe84d3848859eae13b3b52c1)
set(pin_json 3.11.3 https://github.com/nlohmann/json 9cca280a4d0ccf0c08f47a99aa71d1b0e52f8d03)
set(pin_pybind11 3.1.0 https://github.com/pybind/pybind11 97bf890db679505a14dfe547a5e77bb2bd05dc90)
set(pin_tomlplusplus 3.4.0 https://github.com/marzer/tomlplusplus 30172438cee64926dc41fdd9c11fb3ba5b2ba9de)
set(pin_xxhash 0.8.2 https://github.com/Cyan4973/xxHash bbb27a5efb85b92a0486cf361a8635715a53f6ba)
set(pinned_libraries fmt highway json pybind11 tomlplusplus xxhash)

function(flowlab_pinned_folder variable parent name)
  list(GET pin_${name} 0 version)
  set(${variable} "${parent}/${name}-${version}" PARENT_SCOPE)
endfunction()

# Does nothing if the folder exists. Sets `fetch_error`, to "" on success.
function(flowlab_fetch name folder)
  set(fetch_error "" PARENT_SCOPE)
  if(EXISTS "${folder}")
    return()
  endif()
  list(GET pin_${name} 1 address)
  list(GET pin_${name} 2 commit)
  message(NOTICE "Fetching ${address}")
  set(ENV{GIT_TERMINAL_PROMPT} 0)
  # Only a whole copy gets the folder's name.
  set(partial "${folder}.partial")
  file(REMOVE_RECURSE "${partial}")
  file(MAKE_DIRECTORY "${partial}")
  foreach(step "init;-q" "ls-remote;${address};HEAD" "fetch;-q;--depth=1;${address};${commit}"
               "checkout;-q;${commit}")
    # A firewall that drops packets would keep git waiting for minutes.
    set(patience "")
    if(step MATCHES "^ls-remote")
      set(patience TIMEOUT 30)
    endif()
    execute_process(COMMAND git ${step} WORKING_DIRECTORY "${partial}" ${patience}
                    RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE complaint)
    if(NOT status EQUAL 0)
      file(REMOVE_RECURSE "${partial}")
      string(REGEX MATCH "[^\n]+" reason "${complaint}\n${status}")
      set(fetch_error "git cannot fetch ${address}: ${reason}" PARENT_SCOPE)
      return()
    endif()
  endforeach()
  file(REMOVE_RECURSE "${partial}/.git")
  file(RENAME "${partial}" "${folder}")
endfunction()

if(CMAKE_SCRIPT_MODE_FILE)
  foreach(name ${pinned_libraries})
    flowlab_pinned_folder(folder "${FOLDER}" ${name})
    flowlab_fetch(${name} "${folder}")
    if(fetch_error)
      message(FATAL_ERROR "${fetch_error}")
    endif()
  endforeach()
endif()
