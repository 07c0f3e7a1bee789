find_package(fmt REQUIRED)
eglass_add_test(config_test SOURCES refusal_test.cpp site_file_test.cpp study_test.cpp
                LIBRARIES eglass_config fmt::fmt)
target_compile_options(config_test PRIVATE -O0)
