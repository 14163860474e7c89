/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvpvbigather.h"

#include <string.h>

#include "gsttvpvbimeta.h"
#include "gsttvpvbiwaves.h"
#include "vbi/waveform.h"

/* Far above a full field of teletext */
#define MAX_LINES 1024

/* As many as line21decoder searches, and the 17 lines of each field that a
 * picture with its blanking has above them */
#define PICTURE_ROWS 44

/* A data line rests at black; a picture line is rarely that dark. */
#define HIGHEST_BLACK 72

#define CAPTION_LINE 21

typedef enum
{
  FROM_PACKET,
  FROM_BOTH,
  FROM_WAVEFORM,
} Route;

struct _GstTvpGather
{
  GstTvpGatherStats *stats;
  GstTvpWaves *waves;

  /* Of the frame in hand */
  const TvpLinePlan *plan;
  const TvpSystem *system;
  GArray *lines;
  guint8 routes[MAX_LINES];
  gboolean unsorted;

  gboolean offset_known; /* by how much packets' line numbers are too high */
  gint offset;
  guint caption_distance[2]; /* the least of a caption packet from its line */
  TvpService last_service[2][TVP_PLAN_LAST_LINE + 1];
  gboolean last_had_lines;
};

GstTvpGather *
gst_tvp_gather_new (GstTvpGatherStats *stats)
{
  GstTvpGather *self = g_new0 (GstTvpGather, 1);

  self->stats = stats;
  self->waves = gst_tvp_waves_new ();
  self->lines = g_array_new (FALSE, FALSE, sizeof (TvpSliced));
  self->caption_distance[0] = self->caption_distance[1] = G_MAXUINT;
  return self;
}

void
gst_tvp_gather_free (GstTvpGather *self)
{
  gst_tvp_waves_free (self->waves);
  g_array_unref (self->lines);
  g_free (self);
}

static TvpSliced *
nth (GstTvpGather *self, guint index)
{
  return &g_array_index (self->lines, TvpSliced, index);
}

static void
append (GstTvpGather *self, const TvpSliced *sliced, Route route)
{
  if (self->lines->len < MAX_LINES) {
    self->routes[self->lines->len] = route;
    g_array_append_vals (self->lines, sliced, 1);
  }
}

static gboolean
line_is_set (const GstTvpGather *self, guint field, guint line)
{
  return line <= TVP_PLAN_LAST_LINE && self->plan->lines.is_set[field][line];
}

/* The TVP515x slices Gemstar 1x as captions. A caption packet is Gemstar if the
 * user says so of its line, or if captions come from nearer to line 21. */
static void
tell_gemstar_from_captions (GstTvpGather *self)
{
  for (guint pass = 0; pass < 2; pass++) {
    for (guint i = 0; i < self->lines->len; i++) {
      TvpSliced *sliced = nth (self, i);
      guint *least = &self->caption_distance[sliced->field];
      guint distance = ABS ((gint) sliced->line - CAPTION_LINE);
      const TvpServiceInfo *gemstar = tvp_service_info (TVP_SERVICE_GEMSTAR_1X);

      if (sliced->service != TVP_SERVICE_CAPTION_525)
        continue;
      if (line_is_set (self, sliced->field, sliced->line)
              ? self->plan->lines.service[sliced->field][sliced->line] ==
                  TVP_SERVICE_GEMSTAR_1X
              : pass && distance > *least + 3 &&
                  sliced->line >= gemstar->first_line &&
                  sliced->line <= gemstar->last_line)
        sliced->service = TVP_SERVICE_GEMSTAR_1X;
      else
        *least = pass ? distance : MIN (*least, distance);
    }
  }
}

static void
read_packets (GstTvpGather *self, const GstTvpVbi *vbi)
{
  TvpDialect dialect = tvp_dialect_from_chip (vbi->chip);
  gsize total, size;
  const guint8 *data = g_bytes_get_data (vbi->packets, &total);

  for (gsize at = 0;
       at < total && (size = tvp_anc_size (data + at, total - at));
       at += size) {
    TvpSliced sliced;
    TvpPacketResult result =
        tvp_packet_read (data + at, vbi->system, dialect, &sliced);

    self->stats->packets += result == TVP_PACKET_OK;
    self->stats->bad_packets += result == TVP_PACKET_BAD;
    if (result == TVP_PACKET_OK)
      append (self, &sliced, FROM_PACKET);
  }
  tell_gemstar_from_captions (self);
}

/* The index of a packet that came from this line and has not been matched. */
static gint
packet_on_line (GstTvpGather *self, guint field, guint line)
{
  for (guint i = 0; i < self->lines->len; i++) {
    if (self->routes[i] == FROM_PACKET && nth (self, i)->field == field &&
        (gint) nth (self, i)->line - self->offset == (gint) line)
      return (gint) i;
  }
  return -1;
}

static gboolean
is_sound (const TvpSliced *sliced)
{
  return !sliced->damaged && tvp_sliced_is_valid (sliced);
}

/* Line numbers cannot be trusted until the same data has come by both routes,
 * so the data is compared first. A field has one line of captions, whatever it
 * says. */
static gint
find_twin (GstTvpGather *self, const TvpSliced *wave)
{
  gboolean single =
      tvp_service_info (wave->service)->family == TVP_FAMILY_CAPTIONS;
  gint twin = packet_on_line (self, wave->field, wave->line);

  for (guint i = 0; i < self->lines->len; i++) {
    TvpSliced *packet = nth (self, i);

    if (self->routes[i] != FROM_PACKET || packet->field != wave->field)
      continue;
    if (tvp_service_info (packet->service)->code_515x ==
            tvp_service_info (wave->service)->code_515x &&
        packet->size == wave->size &&
        memcmp (packet->data, wave->data, wave->size) == 0) {
      if (!self->offset_known)
        self->offset = (gint) packet->line - (gint) wave->line;
      self->offset_known = TRUE;
      packet->service = wave->service;
      return (gint) i;
    }
    if (single && packet->service == wave->service)
      twin = (gint) i;
  }
  return twin >= 0 && nth (self, twin)->service == wave->service ? twin : -1;
}

static void
merge_waveform (GstTvpGather *self, const TvpSliced *wave)
{
  gint twin = find_twin (self, wave);

  self->stats->waveforms++;
  if (twin < 0) {
    self->unsorted |= self->lines->len > 0 &&
        self->routes[0] != FROM_WAVEFORM &&
        tvp_service_is_teletext (wave->service);
    append (self, wave, FROM_WAVEFORM);
    return;
  }

  self->stats->duplicates++;
  self->routes[twin] = FROM_BOTH;
  if (!is_sound (nth (self, twin))) {
    memcpy (nth (self, twin)->data, wave->data, wave->size);
    nth (self, twin)->damaged = FALSE;
  }
}

static gboolean
may_carry (const GstTvpGather *self, TvpService service, const TvpSliced *place,
    gboolean anywhere)
{
  const TvpServiceInfo *info = tvp_service_info (service);

  if (!anywhere && line_is_set (self, place->field, place->line))
    return self->plan->lines.service[place->field][place->line] == service;
  if (!(self->plan->families & info->family) || info->system != self->system)
    return FALSE;
  if (anywhere)
    return service != TVP_SERVICE_GEMSTAR_1X;
  return place->line >= info->first_line && place->line <= info->last_line &&
      !(place->field && info->first_field_only);
}

/* Tries the service that was last on the line first. Damaged data is believed
 * only of that one: otherwise it is as likely to be noise. */
static gboolean
slice (GstTvpGather *self, const TvpTrace *trace, TvpSliced *sliced,
    gboolean anywhere)
{
  TvpService *last = &self->last_service[sliced->field][sliced->line];
  TvpService known = *last - 1; /* stored plus one, so that zero is none */

  for (guint i = *last ? 0 : 1; i <= TVP_N_SERVICES; i++) {
    sliced->service = i ? i - 1 : known;
    sliced->size = tvp_service_info (sliced->service)->size;

    if ((i == 0 || sliced->service != known) &&
        may_carry (self, sliced->service, sliced, anywhere) &&
        gst_tvp_waves_slice (self->waves, trace, sliced) &&
        (i == 0 || tvp_sliced_is_valid (sliced))) {
      *last = sliced->service + 1;
      return TRUE;
    }
  }
  return FALSE;
}

static void
read_waveforms (GstTvpGather *self, GBytes *lines)
{
  gsize at = 0;
  guint number;
  TvpTrace trace;

  while (gst_tvp_vbi_lines_next (lines, &at, &number, &trace)) {
    TvpSliced wave;
    gint packet;

    wave.line = tvp_field_line_number (self->system, number);
    wave.field = wave.line != number;
    wave.damaged = FALSE;
    if (wave.line > TVP_PLAN_LAST_LINE || trace.count > TVP_MAX_VBI_SAMPLES)
      continue;

    packet =
        self->offset_known ? packet_on_line (self, wave.field, wave.line) : -1;
    if (packet >= 0 && is_sound (nth (self, packet)))
      self->routes[packet] = FROM_BOTH;
    else if (tvp_trace_measure (&trace) && slice (self, &trace, &wave, FALSE))
      merge_waveform (self, &wave);
  }
}

/* Puts the luma of a row into @luma, which has room for TVP_MAX_VBI_SAMPLES.
 * Returns where it is, or NULL if the row is blank. */
static const guint8 *
get_luma (GstVideoFrame *frame, guint row, guint8 *luma)
{
  const GstVideoFormatInfo *finfo = frame->info.finfo;
  guint width = GST_VIDEO_FRAME_WIDTH (frame);
  gsize step = GST_VIDEO_FRAME_COMP_PSTRIDE (frame, 0);
  guint16 unpacked[4 * TVP_MAX_VBI_SAMPLES];
  const guint8 *samples;

  if (GST_VIDEO_FRAME_COMP_DEPTH (frame, 0) == 8) {
    samples = GST_VIDEO_FRAME_COMP_DATA (frame, 0) +
        (gssize) row * GST_VIDEO_FRAME_COMP_STRIDE (frame, 0);
  } else {
    /* The high byte of Y in AYUV64 */
    finfo->unpack_func (finfo, 0, unpacked, frame->data, frame->info.stride, 0,
        (gint) row, (gint) width);
    samples = (const guint8 *) &unpacked[1] + (G_BYTE_ORDER == G_LITTLE_ENDIAN);
    step = 4 * sizeof *unpacked;
  }

  if (samples[0] > HIGHEST_BLACK && samples[(width - 1) * step] > HIGHEST_BLACK)
    return NULL;
  if (!tvp_line_has_signal (samples, width, step))
    return NULL;
  if (step == 1)
    return samples;
  for (guint i = 0; i < width; i++)
    luma[i] = samples[i * step];
  return luma;
}

static gboolean
has_luma (const GstVideoInfo *info)
{
  const GstVideoFormatInfo *finfo = info->finfo;

  return (GST_VIDEO_INFO_IS_YUV (info) || GST_VIDEO_INFO_IS_GRAY (info)) &&
      !GST_VIDEO_FORMAT_INFO_IS_TILED (finfo) &&
      info->width <= TVP_MAX_VBI_SAMPLES &&
      (finfo->depth[0] == 8 ? finfo->pixel_stride[0] > 0
                            : finfo->unpack_format == GST_VIDEO_FORMAT_AYUV64);
}

static guint
picture_rate (const GstTvpGather *self, guint width)
{
  const guint narrowest_cropped = 704;

  if (width == self->system->square_width)
    return tvp_sample_rate (self->system, TRUE);
  if (width >= narrowest_cropped && width <= TVP_STANDARD_WIDTH)
    return TVP_SAMPLE_RATE;
  return (guint64) TVP_SAMPLE_RATE * width / TVP_STANDARD_WIDTH;
}

/* Nothing says which line a row of a plain picture is, so any may have any
 * service. Of two caption rows the upper is field 1's, as for line21decoder. */
static void
search_picture (GstTvpGather *self, GstBuffer *buffer, const GstVideoInfo *info)
{
  gboolean alternate =
      info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;
  guint caption_field = alternate && GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (buffer);
  guint rows = MIN (PICTURE_ROWS, GST_VIDEO_INFO_FIELD_HEIGHT (info));
  guint8 luma[TVP_MAX_VBI_SAMPLES];
  GstVideoFrame frame;

  if (!has_luma (info) ||
      !gst_video_frame_map (
          &frame, info, buffer, GST_MAP_READ | GST_VIDEO_FRAME_MAP_FLAG_NO_REF))
    return;

  for (guint row = 0; row < rows; row++) {
    TvpTrace trace = { get_luma (&frame, row, luma), info->width,
      picture_rate (self, info->width) };
    TvpSliced wave;

    wave.field =
        alternate ? GST_VIDEO_BUFFER_IS_BOTTOM_FIELD (buffer) : row & 1;
    wave.line = TVP_PLAN_FIRST_LINE + row / 2;
    wave.damaged = FALSE;
    if (!trace.luma || !tvp_trace_measure (&trace) ||
        trace.low > HIGHEST_BLACK || !slice (self, &trace, &wave, TRUE))
      continue;

    /* Line 21 is the last of the blanking, so the other field's is the last
     * row. */
    if (wave.service == TVP_SERVICE_CAPTION_525)
      rows = MIN (rows, row + 2);

    if (tvp_service_info (wave.service)->family == TVP_FAMILY_CAPTIONS) {
      wave.line = tvp_service_info (wave.service)->first_line;
      if ((wave.field = caption_field++) > 1)
        continue;
    }
    self->unsorted |= tvp_service_is_teletext (wave.service);
    merge_waveform (self, &wave);
  }
  gst_video_frame_unmap (&frame);
}

static gint
compare_places (gconstpointer a, gconstpointer b)
{
  const TvpSliced *one = a, *other = b;

  return one->field != other->field ? (gint) one->field - (gint) other->field
                                    : (gint) one->line - (gint) other->line;
}

static gboolean
passes (GstTvpGather *self, const TvpSliced *sliced)
{
  const TvpLinePlan *plan = self->plan;

  if (line_is_set (self, sliced->field, sliced->line)
          ? plan->lines.service[sliced->field][sliced->line] == TVP_SERVICE_NONE
          : !(plan->families & tvp_service_info (sliced->service)->family))
    return FALSE;
  return tvp_plan_passes (plan, sliced);
}

static void
finish (GstTvpGather *self)
{
  guint kept = 0;

  for (guint i = 0; i < self->lines->len; i++) {
    TvpSliced *sliced = nth (self, i);

    if (self->routes[i] != FROM_WAVEFORM)
      sliced->line = MAX ((gint) sliced->line - self->offset, 0);
    sliced->damaged = !is_sound (sliced);
    self->stats->damaged += sliced->damaged;

    if (!passes (self, sliced))
      self->stats->filtered++;
    else if (kept++ != i)
      *nth (self, kept - 1) = *sliced;
  }
  g_array_set_size (self->lines, kept);
  if (self->unsorted)
    g_array_sort (self->lines, compare_places);
}

static const TvpSystem *
guess_system (const GstVideoInfo *info)
{
  /* 525-line pictures have 480 to 525 rows, or half as many. */
  gint height = info->height < 400 ? 2 * info->height : info->height;

  if (height >= (gint) tvp_system_525.height)
    return height <= (gint) tvp_system_525.lines ? &tvp_system_525
                                                 : &tvp_system_625;
  return info->fps_n > 0 && info->fps_n % tvp_system_625.fps_n == 0 &&
          info->fps_d == 1
      ? &tvp_system_625
      : &tvp_system_525;
}

GArray *
gst_tvp_gather (GstTvpGather *self, GstBuffer *buffer, const GstVideoInfo *info,
    const TvpLinePlan *plan)
{
  GstTvpVbi vbi;
  gboolean has_meta = gst_tvp_vbi_meta_get (buffer, &vbi);

  /* The first field's meta has the lines of the second too. */
  gboolean covered = !has_meta && self->last_had_lines && info &&
      info->interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE;

  self->plan = plan;
  self->system = has_meta || !info ? vbi.system : guess_system (info);
  self->unsorted = FALSE;
  self->last_had_lines = vbi.lines != NULL;
  g_array_set_size (self->lines, 0);

  if (vbi.packets)
    read_packets (self, &vbi);
  if (vbi.lines)
    read_waveforms (self, vbi.lines);
  else if (info && !covered &&
      !GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP))
    search_picture (self, buffer, info);
  finish (self);
  return self->lines;
}
