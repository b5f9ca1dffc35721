/* Checks, threads and a ready job, on POSIX and on Windows. */
#ifndef CHECKS_H
#define CHECKS_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <texgraft.h>

#ifdef _WIN32
#include <windows.h>
typedef HANDLE thread;
#define THREAD_MAIN(name, argument) static DWORD WINAPI name(void *argument)
#define START_THREAD(handle, main, argument) ((handle) = CreateThread(NULL, 0, main, argument, 0, NULL))
#define JOIN_THREAD(handle) (WaitForSingleObject(handle, INFINITE), CloseHandle(handle))
#else
#include <pthread.h>
typedef pthread_t thread;
#define THREAD_MAIN(name, argument) static void *name(void *argument)
#define START_THREAD(handle, main, argument) pthread_create(&(handle), NULL, main, argument)
#define JOIN_THREAD(handle) pthread_join(handle, NULL)
#endif

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))
#define OK(call) CHECK((call) == TG_OK)
#define FAILS(call, status, words) CHECK((call) == (status) && strstr(tg_last_error(), words))

enum { SIDE = 48, CHANNELS = 3 };
static const int64_t sample_shape[3] = {SIDE, SIDE, CHANNELS};
static uint8_t sample[SIDE][SIDE][CHANNELS];

static void fail(int line, const char *condition)
{
    printf("Line %d: not so: %s\nLast error: %s\n", line, condition, tg_last_error());
    exit(EXIT_FAILURE);
}

static uint32_t checksum(const void *data, size_t bytes)
{
    uint32_t sum = 2166136261u;
    for (size_t index = 0; index < bytes; index++)
        sum = (sum ^ ((const uint8_t *)data)[index]) * 16777619u;
    return sum;
}

static void draw_sample(void)
{
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            for (int channel = 0; channel < CHANNELS; channel++) {
                const int cell[3] = {x / 4, y / 3, channel};
                sample[y][x][channel] = (uint8_t)(checksum(cell, sizeof cell) >> 24);
            }
}

static tg_job ready_job(const char *method, int side)
{
    tg_job job;
    OK(tg_create(method, &job));
    OK(tg_set_array(job, "sample", sample, TG_UINT8, sample_shape, NULL));
    OK(tg_set_number(job, "width", side));
    OK(tg_set_number(job, "height", side));
    return job;
}

static uint32_t image_checksum(tg_job job)
{
    const void *data;
    tg_type type;
    int64_t shape[3];
    OK(tg_get_output(job, "image", &data, &type, shape));
    CHECK(type == TG_UINT8 && shape[2] == CHANNELS);
    return checksum(data, (size_t)(shape[0] * shape[1] * shape[2]));
}

#endif
