/* A program written against release 1.1, with that release's header. It is never changed. */
#include <stdio.h>

#include "texgraft.h"

static const float positions[] = {0, 0, 0, 1, 0, 0, 1, 0, 1, 0, 0, 1}, uvs[] = {0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1};
static const int32_t triangles[] = {0, 1, 2, 0, 2, 3};
static const int64_t positions_shape[] = {4, 3, 1}, triangles_shape[] = {2, 3, 1}, uvs_shape[] = {2, 3, 2};

int main(int count, char **arguments)
{
    tg_job preparing = 0, wall = 0;
    void *photo = NULL;
    const void *sample, *image, *mask;
    double lens;
    tg_type type;
    int64_t shape[3];
    int failed = count != 3
        || tg_load_image(arguments[1], &photo, &type, shape)
        || tg_apply_profile(arguments[1], photo, type, shape)
        || tg_read_focal_length(arguments[1], &lens) || lens != 0
        || tg_create("prepare", &preparing)
        || tg_set_array(preparing, "sample", photo, type, shape, NULL)
        || tg_set_number(preparing, "focal_length", lens) || tg_set_number(preparing, "max_size", 96)
        || tg_run(preparing) || tg_get_output(preparing, "image", &sample, &type, shape)
        || tg_create("surface", &wall)
        || tg_set_array(wall, "sample[0]", sample, type, shape, NULL)
        || tg_set_array(wall, "sample[1]", sample, type, shape, NULL)
        || tg_set_array(wall, "sample[2]", sample, type, shape, NULL)
        || tg_set_array(wall, "positions", positions, TG_FLOAT32, positions_shape, NULL)
        || tg_set_array(wall, "triangles", triangles, TG_INT32, triangles_shape, NULL)
        || tg_set_array(wall, "uvs", uvs, TG_FLOAT32, uvs_shape, NULL)
        || tg_set_number(wall, "sample_size", 0.5)
        || tg_set_text(wall, "mix_by", "height") || tg_set_text(wall, "mix_by[1]", "peaks")
        || tg_set_number(wall, "mix_share[1]", 0.1) || tg_set_number(wall, "mix_masks", 1)
        || tg_set_number(wall, "width", 128) || tg_set_number(wall, "height", 96)
        || tg_run(wall) || tg_get_output(wall, "mix_mask[1]", &mask, &type, shape)
        || tg_get_output(wall, "image", &image, &type, shape)
        || tg_save_image(arguments[2], image, type, shape, NULL)
        || tg_destroy(preparing) || tg_destroy(wall);
    if (failed)
        fprintf(stderr, "%s\n", tg_last_error());
    tg_free(photo);
    return failed;
}
