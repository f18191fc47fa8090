# Defines the target meanwave_boost_math, for the headers of Boost.Math. They come from the first of
#
#   1. the folder that MEANWAVE_BOOST_MATH names, as a CMake or an environment variable;
#   2. an installed Boost, such as the wheel cmeel-boost;
#   3. Boost.Math's own release, which is downloaded.
set(MEANWAVE_BOOST_MATH "" CACHE PATH "A copy of Boost.Math: the folder that holds boost/math")
set(MEANWAVE_BOOST_MATH_URL "https://github.com/boostorg/math/archive/refs/tags/boost-1.90.0.tar.gz"
    CACHE STRING "Boost.Math's release, for when no Boost is installed")
set(MEANWAVE_BOOST_MATH_SHA256 "7d043e9ef0ac4b2242debc55a6fcd63fdcee1f09e8b695d19a73fbc23506356d"
    CACHE STRING "The hash of that release")
mark_as_advanced(MEANWAVE_BOOST_MATH_URL MEANWAVE_BOOST_MATH_SHA256)

# FetchContent would stop at a failed download, without saying how to build offline.
function(download_boost_math result)
  set(folder "${PROJECT_BINARY_DIR}/boost-math/${MEANWAVE_BOOST_MATH_SHA256}")
  if(NOT EXISTS "${folder}")
    set(archive "${folder}.tar.gz")
    message(STATUS "No Boost is installed, so downloading ${MEANWAVE_BOOST_MATH_URL}")
    file(DOWNLOAD "${MEANWAVE_BOOST_MATH_URL}" "${archive}" STATUS status TLS_VERIFY ON
         INACTIVITY_TIMEOUT 60)
    list(POP_FRONT status code problem)
    if(code EQUAL 0)
      file(SHA256 "${archive}" hash)
      set(problem "its SHA-256 is ${hash}, not ${MEANWAVE_BOOST_MATH_SHA256}")
    endif()
    if(NOT code EQUAL 0 OR NOT hash STREQUAL MEANWAVE_BOOST_MATH_SHA256)
      message(FATAL_ERROR "No Boost is installed, and the download of Boost.Math failed: ${problem}. "
                          "Install Boost 1.74 or later. Or unpack a copy of "
                          "${MEANWAVE_BOOST_MATH_URL}, and set the environment variable "
                          "MEANWAVE_BOOST_MATH to the full path of its folder.")
    endif()
    # Renamed when whole, so that an interrupted build leaves no partial copy in use.
    file(ARCHIVE_EXTRACT INPUT "${archive}" DESTINATION "${folder}.part" PATTERNS "*/include/boost/*")
    file(RENAME "${folder}.part" "${folder}")
    file(REMOVE "${archive}")
  endif()
  file(GLOB release "${folder}/*")
  set(${result} "${release}" PARENT_SCOPE)
endfunction()

function(add_boost_math)
  add_library(meanwave_boost_math INTERFACE)
  set(copy "${MEANWAVE_BOOST_MATH}")
  if(NOT copy)
    file(TO_CMAKE_PATH "$ENV{MEANWAVE_BOOST_MATH}" copy)
  endif()
  if(NOT copy)
    find_package(Boost 1.74 CONFIG QUIET)
    if(Boost_FOUND)
      message(STATUS "Boost.Math: from Boost ${Boost_VERSION}, in ${Boost_DIR}")
      target_link_libraries(meanwave_boost_math INTERFACE Boost::headers)
      return()
    endif()
    download_boost_math(copy)
  endif()
  cmake_path(ABSOLUTE_PATH copy BASE_DIRECTORY "${PROJECT_SOURCE_DIR}")
  if(EXISTS "${copy}/include/boost/math")
    string(APPEND copy /include)
  endif()
  if(NOT EXISTS "${copy}/boost/math/tools/is_standalone.hpp")
    message(FATAL_ERROR "MEANWAVE_BOOST_MATH must name the folder of a recent Boost.Math, such as "
                        "1.90. But ${copy} has no boost/math/tools/is_standalone.hpp.")
  endif()
  message(STATUS "Boost.Math: standalone, in ${copy}")
  target_include_directories(meanwave_boost_math SYSTEM INTERFACE "${copy}")
  # In this mode Boost.Math includes no other part of Boost.
  target_compile_definitions(meanwave_boost_math INTERFACE BOOST_MATH_STANDALONE)
endfunction()

add_boost_math()
