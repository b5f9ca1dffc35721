/* Grows a photo and its normal map over a cube, and bakes both into the cube's UVs. */
#include "example.h"

/* The bits of a vertex's number are its x, y and z. */
static const float positions[8][3] = {
    {0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}};
static const int32_t faces[6][4] = {{0, 1, 5, 4}, {1, 3, 7, 5}, {3, 2, 6, 7}, {2, 0, 4, 6}, {4, 5, 7, 6}, {2, 3, 1, 0}};

/* Two triangles for each face, and an island for it in a grid of three by two. */
static void unwrap(int32_t triangles[12][3], float uvs[12][3][2])
{
    static const int halves[2][3] = {{0, 1, 2}, {0, 2, 3}};
    static const float island[4][2] = {{0.05f, 0.05f}, {0.95f, 0.05f}, {0.95f, 0.95f}, {0.05f, 0.95f}};
    for (int triangle = 0; triangle < 12; triangle++) {
        int face = triangle / 2;
        for (int corner = 0; corner < 3; corner++) {
            int of_face = halves[triangle % 2][corner];
            triangles[triangle][corner] = faces[face][of_face];
            uvs[triangle][corner][0] = ((float)(face % 3) + island[of_face][0]) / 3;
            uvs[triangle][corner][1] = ((float)(face / 3) + island[of_face][1]) / 2;
        }
    }
}

int main(int count, char **arguments)
{
    if (count != 5) {
        fprintf(stderr, "Usage: mesh SAMPLE SAMPLE_NORMAL RESULT RESULT_NORMAL\n");
        return EXIT_FAILURE;
    }

    int32_t triangles[12][3];
    float uvs[12][3][2];
    unwrap(triangles, uvs);
    const int64_t positions_shape[3] = {8, 3, 1}, triangles_shape[3] = {12, 3, 1}, uvs_shape[3] = {12, 3, 2};

    tg_job job;
    check(tg_create("surface", &job));
    set_from_file(job, "sample", arguments[1]);
    set_from_file(job, "maps.normal", arguments[2]);
    check(tg_set_array(job, "positions", positions, TG_FLOAT32, positions_shape, NULL));
    check(tg_set_array(job, "triangles", triangles, TG_INT32, triangles_shape, NULL));
    check(tg_set_array(job, "uvs", uvs, TG_FLOAT32, uvs_shape, NULL));
    check(tg_set_number(job, "sample_size", 0.8));
    check(tg_set_number(job, "width", 1152));
    check(tg_set_number(job, "height", 768));
    check(tg_run(job));

    const char *report;
    check(tg_report(job, &report));
    puts(report);
    save_output(job, "image", arguments[3]);
    save_output(job, "maps.normal", arguments[4]);
    check(tg_destroy(job));
    return EXIT_SUCCESS;
}
