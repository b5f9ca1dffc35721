cmake_minimum_required(VERSION 3.16)
project(texgraft_examples C)

find_package(Texgraft 1 REQUIRED)

foreach(name image bark mesh)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE Texgraft::texgraft)
endforeach()
