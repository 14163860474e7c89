/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Each hand-written kernel beside the ORC one that it replaces. */

#include "bench.h"
#include "gsttvpkernels.h"

#define PAIRS 360
#define ROWS 576
#define LINE_SIZE 1728

static GstTvpKernels levels[2];
static guint8 planes[3][ROWS][4 * PAIRS] __attribute__ ((aligned (64)));

static void
run_kernel (Job *job, GstBuffer *frame)
{
  const GstTvpKernels *kernels = &levels[job->yardstick != NULL];
  const gchar *name = job->yardstick ? job->yardstick : job->name;
  gboolean i420 = g_str_has_prefix (name, "I420"),
           nv12 = g_str_has_prefix (name, "NV12"),
           y42b = g_str_has_prefix (name, "Y42B");
  GstMapInfo map;

  gst_buffer_map (frame, &map, GST_MAP_READ);
  for (gsize i = 0; i < ROWS; i += i420 || nv12 ? 2 : 1) {
    const guint8 *row = map.data + i * LINE_SIZE;
    guint8 *y = planes[0][0] + i * 2 * PAIRS, *u = planes[1][0] + i * PAIRS,
           *v = planes[2][0] + i * PAIRS;

    if (i420)
      kernels->to_i420 (y, y + (gsize) 2 * PAIRS, u - i / 2 * PAIRS,
          v - i / 2 * PAIRS, row, row + LINE_SIZE, PAIRS);
    else if (nv12)
      kernels->to_nv12 (
          y, y + (gsize) 2 * PAIRS, u, row, row + LINE_SIZE, PAIRS);
    else if (y42b)
      kernels->to_y42b (y, u, v, row, PAIRS);
    else
      kernels->swap (planes[0][i], row, 2 * PAIRS);
  }
  gst_buffer_unmap (frame, &map);
  gst_buffer_unref (frame);
}

void
bench_kernels (void)
{
  const gchar *names[][2] = { { "I420, ORC", "I420, AVX2" },
    { "NV12, ORC", "NV12, AVX2" }, { "Y42B, ORC", "Y42B, AVX2" },
    { "YUY2, ORC", "YUY2, AVX2" } };
  g_autoptr (GPtrArray) ring = ring_record (SIMULATE ("pal"), 8);
  g_autoptr (GPtrArray) table =
      g_ptr_array_new_with_free_func ((GDestroyNotify) job_free);

  gst_tvp_kernels_init (&levels[0], GST_TVP_KERNELS_ORC);
  if (gst_tvp_kernels_init (&levels[1], GST_TVP_KERNELS_AVX2) !=
      GST_TVP_KERNELS_AVX2)
    return;

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    g_ptr_array_add (table, job_new (names[i][0], NULL, ring, run_kernel));
    g_ptr_array_add (
        table, job_new (names[i][1], names[i][0], ring, run_kernel));
  }
  jobs_compare ("The kernels alone, in cache", table);
}
