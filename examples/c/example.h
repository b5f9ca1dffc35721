/* What the examples share: stopping at a failure, and passing images between files and a job. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <stdio.h>
#include <stdlib.h>

#include <texgraft.h>

static void check(tg_status status)
{
    if (status != TG_OK) {
        fprintf(stderr, "%s\n", tg_last_error());
        exit(EXIT_FAILURE);
    }
}

static void set_from_file(tg_job job, const char *key, const char *path)
{
    void *pixels;
    tg_type type;
    int64_t shape[3];
    check(tg_load_image(path, &pixels, &type, shape));
    check(tg_set_array(job, key, pixels, type, shape, NULL));
    tg_free(pixels);
}

static void save_output(tg_job job, const char *name, const char *path)
{
    const void *pixels;
    tg_type type;
    int64_t shape[3];
    check(tg_get_output(job, name, &pixels, &type, shape));
    check(tg_save_image(path, pixels, type, shape, NULL));
}

#endif
