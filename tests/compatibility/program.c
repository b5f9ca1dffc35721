/* A program written against release 1.0, with that release's header. It is never changed. */
#include <stdio.h>

#include "texgraft.h"

int main(int count, char **arguments)
{
    tg_job job = 0;
    void *sample = NULL, *taken = NULL;
    const void *image;
    const char *text;
    double fraction;
    tg_type type;
    int64_t shape[3], bytes;
    int failed = count != 3
        || tg_version(&text) || tg_describe(&text)
        || tg_create("auto", &job)
        || tg_load_image(arguments[1], &sample, &type, shape)
        || tg_set_array(job, "sample[0]", sample, type, shape, NULL)
        || tg_set_array(job, "maps.albedo", sample, type, shape, NULL)
        || tg_set_number(job, "width", 128) || tg_set_number(job, "height", 96)
        || tg_set_text(job, "tile", "xy") || tg_unset(job, "seed")
        || tg_estimate_memory(job, &bytes) || bytes > tg_memory_limit()
        || tg_start(job) || tg_wait(job, -1) || tg_cancel(job)
        || tg_progress(job, &fraction, &text) || fraction != 1
        || tg_report(job, &text) || tg_output_name(job, 1, &text) || !text
        || tg_take_output(job, "maps.albedo", &taken, &type, shape)
        || tg_lend_output(job, "image", taken, type, shape, 0) || tg_run(job)
        || tg_get_output(job, "image", &image, &type, shape) || image != taken
        || tg_save_image(arguments[2], image, type, shape, NULL)
        || tg_set_number(job, "no_such_key", 1) != TG_REFUSED
        || tg_destroy(job);
    if (failed)
        fprintf(stderr, "%s\n", tg_last_error());
    tg_free(sample);
    tg_free(taken);
    return failed;
}
