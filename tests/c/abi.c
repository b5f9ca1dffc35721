/* The library as a C program meets it. `abi` lists the tests, and `abi NAME` runs one in the current folder. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>

#include "checks.h"

#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

/* Large enough to be still running when the test looks. */
enum { LONG_JOB = 8192 };

static void the_library_describes_itself(void)
{
    const char *text;
    CHECK(strcmp(tg_last_error(), "") == 0);
    OK(tg_version(&text));
    CHECK(strncmp(text, "1.", 2) == 0);
    OK(tg_describe(&text));
    CHECK(strstr(text, "\"quilt\"") && strstr(text, "\"limits\""));
    CHECK(tg_memory_limit() > 100000000);
}

static void bad_options_are_refused_by_name(void)
{
    tg_job job = 7;
    FAILS(tg_create("quilted", &job), TG_REFUSED, "quilted");
    CHECK(job == 0);
    job = ready_job("quilt", 64);
    FAILS(tg_set_number(job, "widht", 5), TG_REFUSED, "widht");
    FAILS(tg_set_number(job, "width", 0.5), TG_REFUSED, "0.5");
    FAILS(tg_set_number(job, "width", NAN), TG_REFUSED, "width");
    FAILS(tg_set_text(job, "tile", "both"), TG_REFUSED, "xy");
    FAILS(tg_set_number(job, "sample", 1), TG_REFUSED, "array");
    const int64_t vast[3] = {1000000, 1000000, 1}, endless[3] = {INT64_MAX, INT64_MAX, 4}, negative[3] = {-1, 8, 3};
    FAILS(tg_set_array(job, "sample", sample, TG_UINT8, vast, NULL), TG_REFUSED, "limit");
    FAILS(tg_set_array(job, "sample", sample, TG_UINT8, endless, NULL), TG_REFUSED, "limit");
    FAILS(tg_set_array(job, "sample", sample, TG_UINT8, negative, NULL), TG_MISUSED, "negative");
    FAILS(tg_set_array(job, "sample", sample, 9, sample_shape, NULL), TG_MISUSED, "tg_type");
    FAILS(tg_set_text(job, "tile", "\xff"), TG_MISUSED, "UTF-8");

    tg_job untouched = ready_job("quilt", 64);
    OK(tg_run(job));
    OK(tg_run(untouched));
    CHECK(image_checksum(job) == image_checksum(untouched));
}

static void null_pointers_are_errors(void)
{
    tg_job other, job = ready_job("quilt", 64);
    const void *view;
    void *data;
    tg_type type;
    int64_t shape[3];
    OK(tg_run(job));
    const tg_status statuses[] = {
        tg_version(NULL), tg_describe(NULL), tg_create(NULL, &other), tg_create("quilt", NULL),
        tg_set_number(job, NULL, 1), tg_set_text(job, NULL, "x"), tg_set_text(job, "tile", NULL), tg_unset(job, NULL),
        tg_set_array(job, NULL, sample, TG_UINT8, sample_shape, NULL),
        tg_set_array(job, "sample", NULL, TG_UINT8, sample_shape, NULL),
        tg_set_array(job, "sample", sample, TG_UINT8, NULL, NULL),
        tg_estimate_memory(job, NULL), tg_progress(job, NULL, NULL), tg_report(job, NULL), tg_output_name(job, 0, NULL),
        tg_get_output(job, NULL, &view, &type, shape), tg_get_output(job, "image", NULL, &type, shape),
        tg_get_output(job, "image", &view, NULL, shape), tg_get_output(job, "image", &view, &type, NULL),
        tg_take_output(job, NULL, &data, &type, shape), tg_take_output(job, "image", NULL, &type, shape),
        tg_take_output(job, "image", &data, NULL, shape), tg_take_output(job, "image", &data, &type, NULL),
        tg_lend_output(job, NULL, sample, TG_UINT8, sample_shape, 0),
        tg_lend_output(job, "image", sample, TG_UINT8, NULL, 0),
        tg_load_image(NULL, &data, &type, shape), tg_load_image("a.png", NULL, &type, shape),
        tg_load_image("a.png", &data, NULL, shape), tg_load_image("a.png", &data, &type, NULL),
        tg_apply_profile(NULL, sample, TG_UINT8, sample_shape),
        tg_apply_profile("a.png", NULL, TG_UINT8, sample_shape),
        tg_save_image(NULL, sample, TG_UINT8, sample_shape, NULL),
        tg_save_image("a.png", NULL, TG_UINT8, sample_shape, NULL),
        tg_save_image("a.png", sample, TG_UINT8, NULL, NULL),
    };
    for (size_t index = 0; index < sizeof statuses / sizeof *statuses; index++)
        CHECK(statuses[index] == TG_MISUSED);
    tg_free(NULL);
    OK(tg_destroy(0));
    OK(tg_get_output(job, "image", &view, &type, shape));
}

static void stale_handles_are_errors(void)
{
    tg_job stale = ready_job("quilt", 64);
    OK(tg_destroy(stale));
    CHECK(ready_job("quilt", 64) != stale);
    double fraction;
    const char *text;
    const tg_job handles[] = {stale, 123456789, UINT64_MAX};
    for (int index = 0; index < 3; index++) {
        FAILS(tg_set_number(handles[index], "seed", 1), TG_MISUSED, "no such job");
        FAILS(tg_run(handles[index]), TG_MISUSED, "no such job");
        FAILS(tg_start(handles[index]), TG_MISUSED, "no such job");
        FAILS(tg_wait(handles[index], -1), TG_MISUSED, "no such job");
        FAILS(tg_progress(handles[index], &fraction, &text), TG_MISUSED, "no such job");
        FAILS(tg_cancel(handles[index]), TG_MISUSED, "no such job");
        FAILS(tg_report(handles[index], &text), TG_MISUSED, "no such job");
        FAILS(tg_destroy(handles[index]), TG_MISUSED, "no such job");
    }
}

static void calls_out_of_order_are_errors(void)
{
    tg_job job = ready_job("quilt", LONG_JOB);
    const void *data;
    tg_type type;
    int64_t shape[3];
    FAILS(tg_wait(job, -1), TG_MISUSED, "not been started");
    FAILS(tg_get_output(job, "image", &data, &type, shape), TG_REFUSED, "Run the job");
    OK(tg_start(job));
    CHECK(tg_wait(job, 0) == TG_RUNNING && tg_wait(job, NAN) == TG_RUNNING);
    FAILS(tg_start(job), TG_MISUSED, "running");
    FAILS(tg_run(job), TG_MISUSED, "running");
    FAILS(tg_set_number(job, "seed", 1), TG_MISUSED, "running");
    FAILS(tg_get_output(job, "image", &data, &type, shape), TG_MISUSED, "running");
    OK(tg_destroy(job));
}

static void a_cancelled_job_runs_again(void)
{
    tg_job job = ready_job("quilt", LONG_JOB), fresh = ready_job("quilt", 96);
    const char *name;
    OK(tg_start(job));
    CHECK(tg_wait(job, 0.05) == TG_RUNNING);
    OK(tg_cancel(job));
    FAILS(tg_wait(job, -1), TG_CANCELLED, "cancelled");
    OK(tg_output_name(job, 0, &name));
    CHECK(name == NULL);
    OK(tg_set_number(job, "width", 96));
    OK(tg_set_number(job, "height", 96));
    OK(tg_cancel(job));
    OK(tg_run(job));
    OK(tg_run(fresh));
    CHECK(image_checksum(job) == image_checksum(fresh));
}

THREAD_MAIN(run_until_destroyed, job)
{
    CHECK(tg_run(*(tg_job *)job) == TG_CANCELLED);
    return 0;
}

static void another_thread_may_destroy_a_running_job(void)
{
    tg_job job = ready_job("quilt", LONG_JOB);
    thread runner;
    START_THREAD(runner, run_until_destroyed, &job);
    while (tg_wait(job, 0) != TG_RUNNING) {}
    OK(tg_destroy(job));
    JOIN_THREAD(runner);
}

static void outputs_can_be_lent_and_taken(void)
{
    enum { SIZE = 80, ROW = SIZE * CHANNELS, GAP = 5 };
    static uint8_t buffer[SIZE][ROW + GAP];
    tg_job job = ready_job("realtime", SIZE);
    void *taken;
    tg_type type;
    int64_t shape[3];
    OK(tg_run(job));
    OK(tg_take_output(job, "image", &taken, &type, shape));
    FAILS(tg_lend_output(job, "image", buffer, type, shape, ROW - 1), TG_MISUSED, "apart");
    OK(tg_lend_output(job, "image", buffer[SIZE - 1], type, shape, -(ROW + GAP)));
    OK(tg_run(job));
    for (int y = 0; y < SIZE; y++)
        CHECK(memcmp(buffer[SIZE - 1 - y], (uint8_t *)taken + y * ROW, ROW) == 0 && buffer[y][ROW] == 0);
    tg_free(taken);
    OK(tg_set_number(job, "width", SIZE + 1));
    FAILS(tg_run(job), TG_REFUSED, "buffer");
    OK(tg_lend_output(job, "image", NULL, 0, NULL, 0));
    OK(tg_run(job));
}

/* Each round leaves megabytes of garbage and throws an exception, while the other threads are at work. */
THREAD_MAIN(work_and_litter, expected)
{
    const int64_t large[3] = {1024, 1024, 4}, one_pixel[3] = {0, 0, 1};
    for (int round = 0; round < 6; round++) {
        tg_job job = ready_job("quilt", 128);
        OK(tg_set_array(job, "maps.litter", sample, TG_UINT8, large, one_pixel));
        OK(tg_unset(job, "maps"));
        OK(tg_set_number(job, "threads", 1 + round % 3));
        OK(tg_start(job));
        FAILS(tg_create("none", (tg_job[]){0}), TG_REFUSED, "'none'");
        OK(tg_wait(job, -1));
        CHECK(image_checksum(job) == *(uint32_t *)expected);
        OK(tg_destroy(job));
    }
    return 0;
}

static void eight_jobs_at_once_survive_the_collector(void)
{
    tg_job alone = ready_job("quilt", 128);
    OK(tg_run(alone));
    uint32_t expected = image_checksum(alone);
    thread threads[8];
    for (int index = 0; index < 8; index++)
        START_THREAD(threads[index], work_and_litter, &expected);
    for (int index = 0; index < 8; index++)
        JOIN_THREAD(threads[index]);
}

static void paths_are_utf8(void)
{
    static const char *const paths[] = {"Borke-ä-树皮.png", "Borke-ä-树皮.tif", "Borke-ä-树皮.webp"};
    for (int index = 0; index < 3; index++) {
        void *data;
        tg_type type;
        int64_t shape[3];
        OK(tg_save_image(paths[index], sample, TG_UINT8, sample_shape, NULL));
        OK(tg_save_image(paths[index], sample, TG_UINT8, sample_shape, NULL));
        OK(tg_load_image(paths[index], &data, &type, shape));
        OK(tg_apply_profile(paths[index], data, type, shape));
        CHECK(memcmp(shape, sample_shape, sizeof shape) == 0 && memcmp(data, sample, sizeof sample) == 0);
        tg_free(data);
        FAILS(tg_load_image("nö.png", &data, &type, shape), TG_REFUSED, "nö.png");
    }
#ifdef _WIN32
    CHECK(GetFileAttributesW(L"Borke-ä-树皮.png") != INVALID_FILE_ATTRIBUTES);
#else
    CHECK(access(paths[0], R_OK) == 0);
#endif
}

static void a_program_may_end_while_a_job_runs(void)
{
    tg_job job = ready_job("quilt", LONG_JOB);
    OK(tg_start(job));
    CHECK(tg_wait(job, 0.05) == TG_RUNNING);
}

#ifndef _WIN32
static void the_child_of_a_fork_gets_errors(void)
{
    tg_job other, job = ready_job("quilt", 64);
    OK(tg_run(job));
    if (fork() == 0) {
        FAILS(tg_run(job), TG_MISUSED, "fork");
        FAILS(tg_create("quilt", &other), TG_MISUSED, "fork");
        _exit(EXIT_SUCCESS);
    }
    int status;
    CHECK(wait(&status) > 0 && status == 0);
    OK(tg_run(job));
}
#endif

#define TEST(function) {#function, function}
static const struct {
    const char *name;
    void (*run)(void);
} tests[] = {
    TEST(the_library_describes_itself),
    TEST(bad_options_are_refused_by_name),
    TEST(null_pointers_are_errors),
    TEST(stale_handles_are_errors),
    TEST(calls_out_of_order_are_errors),
    TEST(a_cancelled_job_runs_again),
    TEST(another_thread_may_destroy_a_running_job),
    TEST(outputs_can_be_lent_and_taken),
    TEST(eight_jobs_at_once_survive_the_collector),
    TEST(paths_are_utf8),
    TEST(a_program_may_end_while_a_job_runs),
#ifndef _WIN32
    TEST(the_child_of_a_fork_gets_errors),
#endif
};

int main(int count, char **arguments)
{
    draw_sample();
    for (size_t index = 0; index < sizeof tests / sizeof *tests; index++) {
        if (count == 1) {
            puts(tests[index].name);
        } else if (strcmp(arguments[1], tests[index].name) == 0) {
            tests[index].run();
            return EXIT_SUCCESS;
        }
    }
    return count == 1 ? EXIT_SUCCESS : EXIT_FAILURE;
}
