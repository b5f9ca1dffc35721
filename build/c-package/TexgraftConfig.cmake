if(NOT TARGET Texgraft::texgraft)
    get_filename_component(_texgraft_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
    add_library(Texgraft::texgraft SHARED IMPORTED)
    set_target_properties(Texgraft::texgraft PROPERTIES
        INTERFACE_INCLUDE_DIRECTORIES "${_texgraft_prefix}/include"
        IMPORTED_LOCATION "${_texgraft_prefix}/@LIBRARY@")
    if(WIN32)
        set_target_properties(Texgraft::texgraft PROPERTIES IMPORTED_IMPLIB "${_texgraft_prefix}/lib/texgraft.lib")
    endif()
    unset(_texgraft_prefix)
endif()
