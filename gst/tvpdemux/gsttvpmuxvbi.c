/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvpmuxvbi.h"

#include <string.h>

#include "vbi/vitc.h"
#include "vbi/wss.h"

#define NULL_BYTE 0x80

/* Ten seconds of pairs. A source that sends more has too many for line 21. */
#define MAX_WAITING_BYTES 600

/* CEA-708 cc_data */
#define CC_VALID 0x04
#define CC_TYPE_MASK 0x03

/* SMPTE 334 */
#define S334_FIRST_FIELD 0x80
#define CDP_HEADER_SIZE 7
#define CDP_TIME_CODE_ID 0x71
#define CDP_TIME_CODE_SIZE 5
#define CDP_CC_DATA_ID 0x72
#define CDP_CC_COUNT_MASK 0x1f

#define VITC_LINE_525 14
#define VITC_LINE_625 19

void
gst_tvp_mux_vbi_init (GstTvpMuxVbi *self)
{
  *self = (GstTvpMuxVbi){ { g_byte_array_new (), g_byte_array_new () } };
}

void
gst_tvp_mux_vbi_clear (GstTvpMuxVbi *self)
{
  g_clear_pointer (&self->pairs[0], g_byte_array_unref);
  g_clear_pointer (&self->pairs[1], g_byte_array_unref);
}

static void
queue_pair (GstTvpMuxVbi *self, guint field, const guint8 *pair)
{
  if (((pair[0] | pair[1]) & ~NULL_BYTE) &&
      self->pairs[field]->len < MAX_WAITING_BYTES)
    g_byte_array_append (self->pairs[field], pair, 2);
}

static void
queue_cc_data (GstTvpMuxVbi *self, const guint8 *data, gsize size)
{
  for (; size >= 3; data += 3, size -= 3) {
    if ((data[0] & CC_VALID) && (data[0] & CC_TYPE_MASK) < 2)
      queue_pair (self, data[0] & CC_TYPE_MASK, data + 1);
  }
}

static void
queue_cdp (GstTvpMuxVbi *self, const guint8 *data, gsize size)
{
  gsize at = CDP_HEADER_SIZE;

  if (at < size && data[at] == CDP_TIME_CODE_ID)
    at += CDP_TIME_CODE_SIZE;
  if (at + 2 <= size && data[at] == CDP_CC_DATA_ID)
    queue_cc_data (self, data + at + 2,
        MIN (size - at - 2, (gsize) 3 * (data[at + 1] & CDP_CC_COUNT_MASK)));
}

static void
queue_captions (GstTvpMuxVbi *self, const GstVideoCaptionMeta *meta)
{
  self->has_captions = TRUE;
  switch (meta->caption_type) {
    case GST_VIDEO_CAPTION_TYPE_CEA608_RAW:
      for (gsize i = 0; i + 2 <= meta->size; i += 2)
        queue_pair (self, 0, meta->data + i);
      break;
    case GST_VIDEO_CAPTION_TYPE_CEA608_S334_1A:
      for (gsize i = 0; i + 3 <= meta->size; i += 3)
        queue_pair (
            self, !(meta->data[i] & S334_FIRST_FIELD), meta->data + i + 1);
      break;
    case GST_VIDEO_CAPTION_TYPE_CEA708_RAW:
      queue_cc_data (self, meta->data, meta->size);
      break;
    case GST_VIDEO_CAPTION_TYPE_CEA708_CDP:
      queue_cdp (self, meta->data, meta->size);
      break;
    default:
      break;
  }
}

static void
add_caption (GstTvpMuxVbi *self, TvpService service, guint field, GArray *lines)
{
  TvpSliced *sliced = tvp_sliced_append (
      lines, service, field, tvp_service_info (service)->first_line);

  memset (sliced->data, NULL_BYTE, 2);
  if (self->pairs[field]->len) {
    memcpy (sliced->data, self->pairs[field]->data, 2);
    g_byte_array_remove_range (self->pairs[field], 0, 2);
  }
}

static void
add_aspect (GstBuffer *buffer, const GstVideoInfo *info, TvpService service,
    guint field, GArray *lines)
{
  const GstVideoAFDMeta *meta = gst_buffer_get_video_afd_meta (buffer);
  const TvpServiceInfo *about = tvp_service_info (service);

  /* Nearer to 16:9 than to 4:3. Square pixels are a default, not a
   * statement. */
  gboolean wide = info->par_n != info->par_d &&
      (gint64) info->width * info->par_n * 9 >
          (gint64) info->height * info->par_d * 14;

  if ((meta || wide) && !(field && about->first_field_only))
    tvp_wss_encode (
        tvp_sliced_append (lines, service, field, about->first_line),
        tvp_wss_bits_from_afd (service, meta ? meta->afd : 0, wide));
}

static void
add_timecode (
    GstBuffer *buffer, const TvpSystem *system, guint field, GArray *lines)
{
  const GstVideoTimeCodeMeta *meta =
      gst_buffer_get_video_time_code_meta (buffer);
  gboolean is_525 = system == &tvp_system_525;
  TvpTimecode timecode;

  if (!meta)
    return;
  timecode = (TvpTimecode){ meta->tc.hours, meta->tc.minutes, meta->tc.seconds,
    meta->tc.frames,
    (meta->tc.config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME) != 0, 0 };
  tvp_vitc_encode (&timecode, system, field,
      tvp_sliced_append (lines,
          is_525 ? TVP_SERVICE_VITC_525 : TVP_SERVICE_VITC_625, field,
          is_525 ? VITC_LINE_525 : VITC_LINE_625)
          ->data);
}

void
gst_tvp_mux_vbi_collect (GstTvpMuxVbi *self, GstBuffer *buffer,
    const GstVideoInfo *info, const TvpFormat *format, GArray *lines)
{
  gboolean is_525 = format->system == &tvp_system_525;
  gpointer state = NULL;
  GstMeta *meta;

  if (format->scan != TVP_SCAN_INTERLACED)
    return;
  while ((meta = gst_buffer_iterate_meta_filtered (
              buffer, &state, GST_VIDEO_CAPTION_META_API_TYPE)))
    queue_captions (self, (GstVideoCaptionMeta *) meta);

  for (guint field = 0; field < 2; field++) {
    add_timecode (buffer, format->system, field, lines);
    add_aspect (buffer, info,
        is_525 ? TVP_SERVICE_CGMS_525 : TVP_SERVICE_WSS_625, field, lines);
    if (self->has_captions)
      add_caption (self,
          is_525 ? TVP_SERVICE_CAPTION_525 : TVP_SERVICE_CAPTION_625, field,
          lines);
  }
}
