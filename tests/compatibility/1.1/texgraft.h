/* Texgraft: grows a small photo into a large, seamless texture.          SPDX-License-Identifier: MIT
 *
 * Create a job by method name, set its options by key, run it, and read its outputs by name. tg_describe lists the
 * methods and options. Functions are only ever added, so a program keeps working with every later release.
 *
 * Text      is UTF-8 on every system, paths too. Text that a function returns belongs to the library, and lasts until
 *           the same thread next calls a function that returns text. tg_last_error has a buffer of its own.
 * Arrays    have a shape of three: rows, columns, channels. Row 0 of an image is its top. A table has a row for each
 *           item, such as {vertices, 3, 1}. Strides are in bytes and may be negative; NULL strides mean packed.
 * Threads   may call any function at any time. A running job accepts only tg_wait, tg_progress, tg_cancel and
 *           tg_destroy. Jobs share nothing, so any number can run at once.
 * Failures  return a status. The library never prints and never ends the process. A failed call changes no option.
 * Processes must not unload the library. The child of a fork cannot use a library that its parent has used: its calls
 *           on jobs return TG_MISUSED.
 */
#ifndef TEXGRAFT_H
#define TEXGRAFT_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A job's handle. 0 is never one, and none is given out twice. */
typedef uint64_t tg_job;

typedef int32_t tg_status;
enum {
    TG_OK = 0,
    TG_RUNNING = 1,       /* tg_wait's time ran out; not a failure */
    TG_CANCELLED = 2,
    TG_REFUSED = 3,       /* bad input: show tg_last_error to the user */
    TG_MISUSED = 4,       /* a mistake in the program: a null pointer, a stale handle, a call out of order */
    TG_OUT_OF_MEMORY = 5,
    TG_FAULT = 6          /* a fault in Texgraft; the process and other jobs are unharmed */
};

/* The type of an array's elements. White is 255, 65535 or 1.0. Indices are TG_INT32, which no image may be. */
typedef int32_t tg_type;
enum { TG_UINT8 = 1, TG_UINT16 = 2, TG_FLOAT32 = 3, TG_INT32 = 4 };

/* ---- The library ---- */

/* The release, such as "1.0.0". */
tg_status tg_version(const char **version);

/* JSON: the limits, and each method with the type, default, range, unit, label and help of its options. */
tg_status tg_describe(const char **json);

/* JSON: "devices", the OpenCL devices with their index, name, platform and kind. Without OpenCL it is empty. */
tg_status tg_devices(const char **json);

/* The most bytes that a job may need: the machine's memory, or less under a container or a ulimit. */
int64_t tg_memory_limit(void);

/* Why this thread's latest failed call failed, in a sentence that says what to change. Never NULL. */
const char *tg_last_error(void);

/* Frees the data from tg_take_output or tg_load_image. NULL is allowed. */
void tg_free(void *data);

/* ---- Jobs and options ---- */

tg_status tg_create(const char *method, tg_job *job);

/* Cancels a run, waits for it to stop, and frees all that the job holds. 0 is allowed. */
tg_status tg_destroy(tg_job job);

/* Sets an integer, a number or a switch (0 or 1). A listed one is written "mix_share[1]", and so is a choice. */
tg_status tg_set_number(tg_job job, const char *key, double value);

/* Sets a choice by name. */
tg_status tg_set_text(tg_job job, const char *key, const char *value);

/* Sets an image, a table or a vector to a copy of the data. The key of an option that is listed, named or both is
 * written "sample[1]", "maps.normal" or "maps[1].normal"; "sample" is "sample[0]". */
tg_status tg_set_array(tg_job job, const char *key, const void *data, tg_type type, const int64_t shape[3],
                       const int64_t strides[3]);

/* Returns an option to its default, and drops every array given for it. */
tg_status tg_unset(tg_job job, const char *key);

/* The bytes that a run with the present options would need at its peak, judged from sizes alone. */
tg_status tg_estimate_memory(tg_job job, int64_t *bytes);

/* ---- Running ----
 * A job can run again with changed options, and repeats only the analysis that they affect. Each run frees the
 * outputs of the one before, and a run that fails leaves none. */

/* Runs to the end on the calling thread and the job's own. */
tg_status tg_run(tg_job job);

/* Starts a run in the background. */
tg_status tg_start(tg_job job);

/* Waits at most that long, or without limit if it is negative. Returns TG_RUNNING, or how the latest run ended. */
tg_status tg_wait(tg_job job, double seconds);

/* The share done, from 0 to 1, and a few words on what is being done. stage may be NULL. */
tg_status tg_progress(tg_job job, double *fraction, const char **stage);

/* Asks the present run to stop, and returns at once. It does not affect a later run. */
tg_status tg_cancel(tg_job job);

/* ---- Outputs ----
 * "image" has the sample's type and channels, and "maps.NAME" those of each map. Some methods make more. */

/* JSON: what the latest run found and chose, and "warnings", a list of sentences for the user. */
tg_status tg_report(tg_job job, const char **json);

/* The name of the output with that index, from 0. Past the last it is NULL. */
tg_status tg_output_name(tg_job job, int32_t index, const char **name);

/* An output, packed unless it is in a lent buffer. The data lasts until the job runs again or is destroyed. */
tg_status tg_get_output(tg_job job, const char *name, const void **data, tg_type *type, int64_t shape[3]);

/* As tg_get_output, but the data leaves the job without a copy. Free it with tg_free. */
tg_status tg_take_output(tg_job job, const char *name, void **data, tg_type *type, int64_t shape[3]);

/* Later runs write the output straight into the caller's buffer, which must have its type and shape and must stay
 * valid until the loan ends. Each row is packed, and row_stride is 0 if the rows are too. NULL data ends the loan. */
tg_status tg_lend_output(tg_job job, const char *name, void *data, tg_type type, const int64_t shape[3],
                         int64_t row_stride);

/* ---- Files: PNG, JPEG, TIFF, TGA, BMP and WebP ---- */

/* Reads a file by its contents, whatever its name, upright and packed. Free the data with tg_free. */
tg_status tg_load_image(const char *path, void **data, tg_type *type, int64_t shape[3]);

/* Converts the packed pixels that were read from a file, in place, from the file's colour profile to sRGB. Floats
 * become linear light. It is for photos and colour maps, never for data such as normals or heights. The pixels stay as
 * they are if the file has no profile, or the call fails. */
tg_status tg_apply_profile(const char *path, void *data, tg_type type, const int64_t shape[3]);

/* The lens of a photo from its EXIF data, as "focal_length" takes it: the 35 mm equivalent, or 0 if it is not told. */
tg_status tg_read_focal_length(const char *path, double *millimetres);

/* Writes the format that the name's ending gives. A failure leaves any earlier file as it was. */
tg_status tg_save_image(const char *path, const void *data, tg_type type, const int64_t shape[3],
                        const int64_t strides[3]);

#ifdef __cplusplus
}
#endif

#endif
