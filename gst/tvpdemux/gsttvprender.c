/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvprender.h"

#include <string.h>

#include "bt656/raster.h"

/* The sign bits of the chroma words in 32 bits of a row */
#define CHROMA_SIGNS_8 0x00800080
#define CHROMA_SIGNS_10 0x00000200

#define CACHE_LINE 64
#define ROWS_AHEAD 4

struct _GstTvpRenderer
{
  GstTvpKernels kernels;
  gint pairs;

  /* Each has room for a row of 16-bit words. */
  guint8 *black, *black_10;
  guint8 *scratch[2];
  guint8 *flipped[2];
  guint8 memory[];
};

GstTvpRenderer *
gst_tvp_renderer_new (guint width)
{
  gint pairs = (gint) (width + 1) / 2;
  gsize size = (gsize) 8 * pairs;
  GstTvpRenderer *self = g_malloc (sizeof *self + 6 * size);

  gst_tvp_kernels_init_default (&self->kernels);
  self->pairs = pairs;
  self->black = self->memory;
  self->black_10 = self->memory + size;
  for (guint i = 0; i < 2; i++) {
    self->scratch[i] = self->memory + (2 + i) * size;
    self->flipped[i] = self->memory + (4 + i) * size;
  }

  for (gint i = 0; i < 4 * pairs; i++)
    self->black[i] = i & 1 ? TVP_BLACK_LUMA : TVP_BLACK_CHROMA;
  self->kernels.widen (self->black_10, self->black, 4 * pairs);
  return self;
}

void
gst_tvp_renderer_free (GstTvpRenderer *self)
{
  g_free (self);
}

/* Returns row @index as UYVY, in 16-bit words if @wide. Only a row that is not
 * that already goes through scratch row @slot, which stays in the cache. */
static inline const guint8 *
fetch (GstTvpRenderer *self, const GstTvpRows *rows, guint index, guint slot,
    gboolean wide)
{
  const GstTvpKernels *kernels = &self->kernels;
  const guint8 *row = rows->rows[(gsize) index * rows->step];
  gboolean is_wide = rows->packing == GST_TVP_PACKING_10_BIT;

  if (G_UNLIKELY (!row))
    return wide ? self->black_10 : self->black;

  if (G_UNLIKELY (rows->packing == GST_TVP_PACKING_YUY2)) {
    kernels->swap (self->flipped[slot], row, 2 * self->pairs);
    row = self->flipped[slot];
  } else if (G_UNLIKELY (rows->signed_chroma)) {
    kernels->flip (self->flipped[slot], row,
        is_wide ? CHROMA_SIGNS_10 : CHROMA_SIGNS_8,
        is_wide ? 2 * self->pairs : self->pairs);
    row = self->flipped[slot];
  }

  if (G_LIKELY (wide == is_wide))
    return row;
  (wide ? kernels->widen : kernels->narrow) (
      self->scratch[slot], row, 4 * self->pairs);
  return self->scratch[slot];
}

/* The CPU's own prefetcher loses the trail at each row, as rows have blanking
 * between them and take turns between two fields. Unless this is inlined first,
 * GCC finds that it has no effect and drops it. */
G_ALWAYS_INLINE static inline void
prefetch (const GstTvpRenderer *self, const GstTvpRows *rows, guint index)
{
  const guint8 *row =
      index < rows->count ? rows->rows[(gsize) index * rows->step] : NULL;
  gint size = (rows->packing == GST_TVP_PACKING_10_BIT ? 8 : 4) * self->pairs;

  for (gint at = 0; row && at < size; at += CACHE_LINE)
    __builtin_prefetch (row + at);
}

static inline guint8 *
plane_row (GstVideoFrame *frame, guint plane, guint row)
{
  return (guint8 *) GST_VIDEO_FRAME_PLANE_DATA (frame, plane) +
      (gssize) row * GST_VIDEO_FRAME_PLANE_STRIDE (frame, plane);
}

/* 486 interlaced rows end with one row of each field, and so need one more row
 * of chroma than half their number. GstVideoInfo makes room for it; a pool with
 * a layout of its own may not have. */
static gboolean
has_chroma_row (GstVideoFrame *frame, guint row)
{
  for (guint plane = 1; plane < GST_VIDEO_FRAME_N_PLANES (frame); plane++) {
    const GstMapInfo *map = &frame->map[frame->meta ? plane : 0];
    const guint8 *end = plane_row (frame, plane, row + 1);

    if (end > map->data + map->size)
      return FALSE;
    for (guint other = 0; other < GST_VIDEO_FRAME_N_PLANES (frame); other++) {
      const guint8 *start = plane_row (frame, other, 0);

      if (start > plane_row (frame, plane, 0) && start < end)
        return FALSE;
    }
  }
  return TRUE;
}

static void
draw_420 (GstTvpRenderer *self, const GstTvpRows *rows, GstVideoFrame *frame)
{
  gboolean planar = GST_VIDEO_FRAME_FORMAT (frame) == GST_VIDEO_FORMAT_I420;
  guint apart = rows->interlaced ? 2 : 1;

  for (guint chroma = 0;; chroma++) {
    guint top = rows->interlaced ? 2 * chroma - (chroma & 1) : 2 * chroma;
    guint bottom = top + apart < rows->count ? top + apart : top;
    const guint8 *row0, *row1;

    if (top >= rows->count)
      break;
    if (!self->kernels.prefetch_420) {
      prefetch (self, rows, top + ROWS_AHEAD);
      prefetch (self, rows, bottom + ROWS_AHEAD);
    }
    row0 = fetch (self, rows, top, 0, FALSE);
    row1 = fetch (self, rows, bottom, 1, FALSE);

    if (G_UNLIKELY (
            2 * chroma >= rows->count && !has_chroma_row (frame, chroma)))
      self->kernels.to_luma (plane_row (frame, 0, top), row0, 2 * self->pairs);
    else if (planar)
      self->kernels.to_i420 (plane_row (frame, 0, top),
          plane_row (frame, 0, bottom), plane_row (frame, 1, chroma),
          plane_row (frame, 2, chroma), row0, row1, self->pairs);
    else
      self->kernels.to_nv12 (plane_row (frame, 0, top),
          plane_row (frame, 0, bottom), plane_row (frame, 1, chroma), row0,
          row1, self->pairs);
  }
}

static void
draw_422 (GstTvpRenderer *self, const GstTvpRows *rows, GstVideoFrame *frame)
{
  const GstTvpKernels *kernels = &self->kernels;
  gboolean wide = GST_VIDEO_FRAME_COMP_DEPTH (frame, 0) > 8;

  for (guint i = 0; i < rows->count; i++) {
    const guint8 *row = fetch (self, rows, i, 0, wide);
    guint8 *out = plane_row (frame, 0, i);

    prefetch (self, rows, i + ROWS_AHEAD);
    switch (GST_VIDEO_FRAME_FORMAT (frame)) {
      case GST_VIDEO_FORMAT_UYVY:
        memcpy (out, row, (gsize) 4 * self->pairs);
        break;
      case GST_VIDEO_FORMAT_YUY2:
        kernels->swap (out, row, 2 * self->pairs);
        break;
      case GST_VIDEO_FORMAT_v210:
        kernels->to_v210 (out, row, self->pairs);
        break;
      default:
        (wide ? kernels->to_i422_10 : kernels->to_y42b) (out,
            plane_row (frame, 1, i), plane_row (frame, 2, i), row, self->pairs);
        break;
    }
  }
}

static gboolean
is_aligned (const GstVideoFrame *frame)
{
  guintptr bits = 0;

  for (guint plane = 0; plane < GST_VIDEO_FRAME_N_PLANES (frame); plane++)
    bits |=
        (guintptr) frame->data[plane] | (guintptr) frame->info.stride[plane];
  return bits % 4 == 0;
}

void
gst_tvp_renderer_draw (
    GstTvpRenderer *self, const GstTvpRows *rows, GstVideoFrame *frame)
{
  /* No stock pool has such a layout, so the fast kernels need not take it. */
  if (G_UNLIKELY (!is_aligned (frame)))
    gst_tvp_kernels_init (&self->kernels, GST_TVP_KERNELS_C);
  if (GST_VIDEO_FORMAT_INFO_H_SUB (frame->info.finfo, GST_VIDEO_COMP_U))
    draw_420 (self, rows, frame);
  else
    draw_422 (self, rows, frame);
}
