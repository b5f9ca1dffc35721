/* Grows the bark of a trunk, old at the foot and young at the top, and shows the progress meanwhile. */
#include "example.h"

int main(int count, char **arguments)
{
    if (count != 4) {
        fprintf(stderr, "Usage: bark OLD YOUNG RESULT\n");
        return EXIT_FAILURE;
    }

    tg_job job;
    check(tg_create("bark", &job));
    set_from_file(job, "sample[0]", arguments[1]);
    set_from_file(job, "sample[1]", arguments[2]);
    check(tg_set_number(job, "width", 512));
    check(tg_set_number(job, "height", 2048));

    check(tg_start(job));
    tg_status status;
    while ((status = tg_wait(job, 0.1)) == TG_RUNNING) {
        double fraction;
        const char *stage;
        check(tg_progress(job, &fraction, &stage));
        printf("%3.0f%% %s\n", 100 * fraction, stage);
    }
    check(status);

    save_output(job, "image", arguments[3]);
    check(tg_destroy(job));
    return EXIT_SUCCESS;
}
