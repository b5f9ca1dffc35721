/* Grows a photo into a texture that tiles. */
#include "example.h"

int main(int count, char **arguments)
{
    if (count != 3) {
        fprintf(stderr, "Usage: image SAMPLE RESULT\n");
        return EXIT_FAILURE;
    }

    tg_job job;
    check(tg_create("auto", &job));
    set_from_file(job, "sample", arguments[1]);
    check(tg_set_number(job, "width", 1024));
    check(tg_set_number(job, "height", 1024));
    check(tg_set_text(job, "tile", "xy"));
    check(tg_run(job));
    save_output(job, "image", arguments[2]);
    check(tg_destroy(job));
    return EXIT_SUCCESS;
}
