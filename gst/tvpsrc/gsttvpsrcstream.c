/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvpsrc's streaming thread: it passes on what the capture reads, and keeps
 * time going through whatever happens to the signal or the device. */

#include "gsttvpsrc.h"

#include "gsttvpproperties.h"
#include "gsttvpvbimeta.h"

#define GST_CAT_DEFAULT gst_tvp_src_debug

#define READ_TIMEOUT (10 * GST_MSECOND)

/* Both leave room to report a loss within half a second. */
#define SILENCE (350 * G_TIME_SPAN_MILLISECOND)
#define TIME_TO_LOCK (450 * G_TIME_SPAN_MILLISECOND)

#define REOPEN_INTERVAL (250 * G_TIME_SPAN_MILLISECOND)

/* A byte stream has no frames, so its gaps come in pieces of this length. */
#define GAP_PIECE (GST_SECOND / 50)

/* Black frames are not made up for more than this; the rest is a jump. */
#define LONGEST_CATCH_UP GST_SECOND

/* What tvpdemux must know of the chip's settings */
static const gchar *const stream_fields[] = { "standard", "depth",
  "output-format", "chroma-code-format", "output-range", "bit-swap",
  "crop-start", "crop-stop", "vbi-mode", "output-mode", "scaler-width",
  "scaler-height", "scaler-blank", "scaled-did-1", "scaled-did-2", NULL };

gboolean
gst_tvp_src_describes_stream (const gchar *name)
{
  return g_strv_contains (stream_fields, name);
}

/* NULL if the field is at the value that tvpdemux assumes. */
static gchar *
stream_setting (GstTvpSrc *self, const gchar *name)
{
  const TvpChip *chip =
      self->control ? gst_tvp_control_chip (self->control) : NULL;
  g_autofree gchar *text = NULL, *usual = NULL;
  const TvpRegisterField *field;

  if (chip) {
    text = gst_tvp_control_get (self->control, name);
    field = tvp_chip_field (chip, name);
  } else {
    GST_OBJECT_LOCK (self);
    text = g_strdup (tvp_settings_get (self->settings, name));
    GST_OBJECT_UNLOCK (self);
    field = gst_tvp_field_lookup (name, &chip);
  }
  if (!text)
    return NULL;
  usual = tvp_chip_default (chip, field);
  return g_str_equal (text, usual) ? NULL : g_steal_pointer (&text);
}

static GstCaps *
make_byte_caps (GstTvpSrc *self)
{
  const TvpChip *chip =
      self->control ? gst_tvp_control_chip (self->control) : NULL;
  GstCaps *caps = gst_caps_new_empty_simple ("video/x-bt656");

  /* How many of a 10-bit chip's pins are wired is left to tvpdemux, unless it
   * is set. */
  if (chip)
    gst_caps_set_simple (caps, "chip", G_TYPE_STRING, chip->name, NULL);
  if (chip && !tvp_chip_field (chip, "depth"))
    gst_caps_set_simple (caps, "depth", G_TYPE_INT, 8, NULL);
  for (const gchar *const *name = stream_fields; *name; name++) {
    g_autofree gchar *text = stream_setting (self, *name);
    gint64 number;

    if (!text)
      continue;
    if (g_str_equal (text, "true"))
      gst_caps_set_simple (caps, *name, G_TYPE_BOOLEAN, TRUE, NULL);
    else if (tvp_parse_number (text, &number))
      gst_caps_set_simple (caps, *name, G_TYPE_INT, (gint) number, NULL);
    else
      gst_caps_set_simple (caps, *name, G_TYPE_STRING, text, NULL);
  }
  if (self->depth)
    gst_caps_set_simple (caps, "depth", G_TYPE_INT, self->depth, NULL);
  return caps;
}

static GstCaps *
make_video_caps (GstTvpSrc *self)
{
  g_autofree gchar *range = stream_setting (self, "output-range");
  GstVideoInfo info = self->info;
  GstCaps *caps;

  if (range)
    info.colorimetry.range = GST_VIDEO_COLOR_RANGE_0_255;
  caps = gst_video_info_to_caps (&info);
  if (GST_VIDEO_INFO_IS_INTERLACED (&info))
    gst_caps_set_simple (caps, "field-order", G_TYPE_STRING,
        gst_video_field_order_to_string (GST_VIDEO_INFO_FIELD_ORDER (&info)),
        NULL);
  return caps;
}

gboolean
gst_tvp_src_update_caps (GstTvpSrc *self)
{
  g_autofree gchar *vbi_mode = stream_setting (self, "vbi-mode");
  g_autoptr (GstCaps) caps = NULL;
  gboolean changed;

  self->vbi_by_i2c = self->control && gst_tvp_control_chip (self->control) &&
      g_strcmp0 (vbi_mode, "i2c") == 0;
  if (self->control)
    self->generation = gst_tvp_control_state (self->control).generation;
  if (self->capture) {
    self->is_raw = self->capture->is_raw;
    self->info = self->capture->info;
    self->depth = self->capture->depth;
  }
  caps = self->is_raw ? make_video_caps (self) : make_byte_caps (self);

  GST_OBJECT_LOCK (self);
  changed = !self->caps || !gst_caps_is_equal (caps, self->caps);
  gst_caps_replace (&self->caps, caps);
  GST_OBJECT_UNLOCK (self);
  if (changed)
    gst_clear_buffer (&self->black);
  return changed;
}

static gboolean
renegotiate (GstTvpSrc *self, const GstTvpControlState *state)
{
  const GstTvpCapture *capture = self->capture;
  gboolean stale = state->generation != self->generation ||
      (capture &&
          (capture->is_raw != self->is_raw ||
              (capture->is_raw &&
                  !gst_video_info_is_equal (&capture->info, &self->info))));

  return !stale || !gst_tvp_src_update_caps (self) ||
      gst_base_src_negotiate (GST_BASE_SRC (self));
}

/* @cause is NULL if there is a signal. A loss at the start is not reported
 * until the chip has had time to lock. */
static void
set_signal (GstTvpSrc *self, const gchar *cause)
{
  gboolean due = self->sim || self->stats.bytes > 0 ||
      g_get_monotonic_time () > self->started + TIME_TO_LOCK;
  gboolean lost = cause && (due || self->lost);
  g_autofree gchar *device =
      lost != self->lost ? tvp_printable (self->active.device) : NULL;
  gboolean changed;

  GST_OBJECT_LOCK (self);
  changed = self->signal != !cause;
  self->signal = !cause;
  self->stats.signal_losses += lost && !self->lost;
  GST_OBJECT_UNLOCK (self);
  if (changed)
    g_object_notify (G_OBJECT (self), "signal");

  if (lost && !self->lost)
    GST_ELEMENT_WARNING (
        self, RESOURCE, READ, ("Signal lost"), ("%s: %s", device, cause));
  else if (self->lost && !lost)
    GST_ELEMENT_INFO (
        self, RESOURCE, READ, ("Signal recovered"), ("%s", device));
  self->lost = lost;
}

static GstBuffer *
make_black (const GstVideoInfo *info)
{
  guint8 *data = g_malloc (info->size);
  gsize luma = GST_VIDEO_INFO_COMP_POFFSET (info, GST_VIDEO_COMP_Y);

  for (gsize i = 0; i < info->size; i++)
    data[i] = i % 2 == luma ? TVP_BLACK_LUMA : TVP_BLACK_CHROMA;
  return gst_buffer_new_wrapped (data, info->size);
}

static GstClockTime
gap_duration (const GstTvpSrc *self)
{
  if (!self->is_raw)
    return GAP_PIECE;
  return tvp_duration (
      GST_VIDEO_INFO_FIELD_RATE_N (&self->info), self->info.fps_d, 1);
}

/* Black video, or for a byte stream an empty buffer that tvpdemux fills. */
static GstBuffer *
make_gap (GstTvpSrc *self, GstClockTime pts, GstClockTime duration)
{
  GstBuffer *buffer;

  if (self->is_raw && !self->black)
    self->black = make_black (&self->info);
  buffer = self->is_raw ? gst_buffer_copy (self->black) : gst_buffer_new ();

  if (self->is_raw &&
      self->info.interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    GST_BUFFER_FLAG_SET (buffer,
        self->stats.buffers & 1 ? GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD
                                : GST_VIDEO_BUFFER_FLAG_TOP_FIELD);
  GST_BUFFER_PTS (buffer) = pts;
  GST_BUFFER_DURATION (buffer) = duration;
  GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_GAP);
  return buffer;
}

/* The next gap by the clock; NULL until its time has passed. */
static GstBuffer *
make_due_gap (GstTvpSrc *self)
{
  GstClockTime now = gst_tvp_running_time (GST_ELEMENT (self));

  if (now > self->position + LONGEST_CATCH_UP)
    self->position = now;
  if (now < self->position + gap_duration (self))
    return NULL;
  return make_gap (self, self->position, gap_duration (self));
}

static void
close_capture (GstTvpSrc *self, gint64 delay)
{
  g_clear_pointer (&self->capture, gst_tvp_capture_close);
  self->next_open = g_get_monotonic_time () + delay;
}

static GstTvpReadResult
reopen (GstTvpSrc *self, GstClockTime timeout)
{
  g_autoptr (GError) error = NULL;

  if (g_get_monotonic_time () >= self->next_open) {
    gint64 last_data = self->last_data;

    self->next_open = g_get_monotonic_time () + REOPEN_INTERVAL;
    if (gst_tvp_src_open_capture (self, &error)) {
      self->last_data = last_data;
      GST_OBJECT_LOCK (self);
      self->stats.reopens++;
      GST_OBJECT_UNLOCK (self);
      if (self->control)
        gst_tvp_control_refresh (self->control);
      return GST_TVP_READ_TIMEOUT;
    }
    GST_LOG_OBJECT (self, "%s", error->message);
  }
  return gst_tvp_capture_wait (self->poll, -1, timeout);
}

/* Sets *buffer only if there is data. */
static GstFlowReturn
read_capture (GstTvpSrc *self, GstClockTime timeout, GstBuffer **buffer)
{
  g_autoptr (GError) error = NULL;
  GstTvpReadResult result;

  if (self->capture &&
      (gst_tvp_src_wanted_input (self) != self->capture_input ||
          (self->capture->is_raw &&
              gst_tvp_src_wanted_standard (self) != self->capture_standard)))
    close_capture (self, 0);
  result = self->capture
      ? self->capture->read (self->capture, timeout, buffer, &error)
      : reopen (self, timeout);

  switch (result) {
    case GST_TVP_READ_FLUSHING:
      return GST_FLOW_FLUSHING;
    case GST_TVP_READ_END:
      return GST_FLOW_EOS;
    case GST_TVP_READ_CHANGED:
      close_capture (self, 0);
      return GST_FLOW_OK;
    case GST_TVP_READ_FAILED:
      g_assert (self->capture && error);
      if (self->capture->is_recording || !g_atomic_int_get (&self->reconnect)) {
        gst_tvp_src_post_error (self, error);
        return GST_FLOW_ERROR;
      }
      if (!self->lost)
        GST_ELEMENT_WARNING (self, RESOURCE, READ,
            ("%s. It is opened again as soon as it can be.", error->message),
            (NULL));
      close_capture (self, REOPEN_INTERVAL);
      return GST_FLOW_OK;
    default:
      return GST_FLOW_OK;
  }
}

static void
attach_vbi (GstTvpSrc *self, GstBuffer *buffer)
{
  gint64 before[] = { G_MAXINT64, G_MAXINT64 };
  GstTvpVbi vbi;

  if (!self->vbi_by_i2c || gst_tvp_vbi_meta_get (buffer, &vbi))
    return;

  /* A field's data comes at its start, so what was read during a frame is that
   * frame's; but field 2's may be read up to half a frame after its end. */
  if (self->is_raw && !self->sim) {
    GstClockTimeDiff to_end =
        GST_CLOCK_DIFF (gst_tvp_running_time (GST_ELEMENT (self)),
            GST_BUFFER_PTS (buffer) + GST_BUFFER_DURATION (buffer));

    before[0] = g_get_monotonic_time () + to_end / GST_USECOND;
    before[1] =
        before[0] + (gint64) (GST_BUFFER_DURATION (buffer) / GST_USECOND / 2);
  }

  vbi.chip = gst_tvp_control_chip (self->control)->name;
  vbi.packets = gst_tvp_control_take_vbi (self->control, before);
  if (tvp_standard_system (
          gst_tvp_control_state (self->control).status.standard) ==
      &tvp_system_525)
    vbi.system = &tvp_system_525;
  /* With no lines in it, tvpvbiparse does not find the same data in the
   * picture. */
  if (vbi.packets || self->is_raw) {
    vbi.lines = g_bytes_new (NULL, 0);
    gst_tvp_vbi_meta_add (buffer, &vbi);
  }
}

/* Why there is no video to send, or NULL. */
static const gchar *
find_fault (GstTvpSrc *self, const GstTvpControlState *state, GstBuffer *data)
{
  gboolean is_recording = self->capture && self->capture->is_recording;

  if (data ? gst_buffer_get_size (data) == 0
           : gst_base_src_is_live (GST_BASE_SRC (self)) && !is_recording &&
              g_get_monotonic_time () > self->last_data + SILENCE)
    return "the device sends nothing; check the chip's supply, outputs and "
           "clock";
  if (state->known && !state->status.signal && !state->switching &&
      !is_recording)
    return "the chip has no lock; check the source, the cable, input and "
           "standard";
  return NULL;
}

/* Returns what to send in place of @data, which it takes over. Both may be
 * NULL. */
static GstBuffer *
judge (GstTvpSrc *self, const GstTvpControlState *state, GstBuffer *data)
{
  const gchar *fault = find_fault (self, state, data);
  gboolean muted =
      state->switching && !(self->capture && self->capture->is_recording);
  GstBuffer *gap;

  if (fault || (data && !muted))
    set_signal (self, fault);
  if (!fault && !muted)
    return data;

  if (data && self->sim)
    gap = make_gap (self, GST_BUFFER_PTS (data), GST_BUFFER_DURATION (data));
  else
    gap = make_due_gap (self);
  gst_clear_buffer (&data);

  if (gap && g_atomic_int_get (&self->drop_no_signal_frames)) {
    self->position = GST_BUFFER_PTS (gap) + GST_BUFFER_DURATION (gap);
    self->discont = TRUE;
    gst_clear_buffer (&gap);
  }
  return gap;
}

static void
account (GstTvpSrc *self, GstBuffer *buffer)
{
  gboolean gap = GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP);

  if (!gap)
    attach_vbi (self, buffer);
  if (self->discont)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);
  self->discont = FALSE;

  /* A recording begins now, and tvpdemux counts on from there. */
  if (!GST_BUFFER_PTS_IS_VALID (buffer) && self->stats.buffers == 0)
    GST_BUFFER_PTS (buffer) = self->position;

  /* Black frames are sent once their time is over, so video that returns may
   * leave a hole after the last. */
  if (self->is_raw && GST_BUFFER_PTS_IS_VALID (buffer) &&
      GST_BUFFER_PTS (buffer) > self->position + gap_duration (self) / 2)
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DISCONT);

  /* The first data after a gap may have been captured before the gap's end. */
  if (GST_BUFFER_PTS_IS_VALID (buffer)) {
    if (!self->sim)
      GST_BUFFER_PTS (buffer) = MAX (GST_BUFFER_PTS (buffer),
          self->position -
              MIN (self->position, self->is_raw ? gap_duration (self) / 2 : 0));
    self->position = GST_BUFFER_PTS (buffer) +
        (GST_BUFFER_DURATION_IS_VALID (buffer) ? GST_BUFFER_DURATION (buffer)
                                               : 0);
  }

  GST_OBJECT_LOCK (self);
  self->stats.buffers++;
  self->stats.bytes += gap ? 0 : gst_buffer_get_size (buffer);
  GST_OBJECT_UNLOCK (self);
}

static GstTvpControlState
get_state (GstTvpSrc *self)
{
  /* A simulated chip has done all that it was told before its next frame, so
   * that a test sees the same frames in every run. */
  if (self->sim)
    gst_tvp_control_sync (self->control);
  return self->control ? gst_tvp_control_state (self->control)
                       : (GstTvpControlState){ 0 };
}

GstFlowReturn
gst_tvp_src_create (GstPushSrc *base, GstBuffer **buffer)
{
  GstTvpSrc *self = (GstTvpSrc *) base;
  GstClockTime timeout = self->lost ? 0 : READ_TIMEOUT;
  gboolean live = gst_base_src_is_live (GST_BASE_SRC (self));
  GstBuffer *result = NULL;

  if (!GST_CLOCK_TIME_IS_VALID (self->position)) {
    self->position = live ? gst_tvp_running_time (GST_ELEMENT (self)) : 0;
    self->started = self->last_data = g_get_monotonic_time ();
  }
  /* With drop-no-signal-frames, this goes round for as long as there is
   * none. */
  while (!result) {
    GstTvpControlState before, after;
    GstBuffer *data = NULL;
    GstFlowReturn flow;

    if (live &&
        (flow = gst_base_src_wait_playing (GST_BASE_SRC (self))) != GST_FLOW_OK)
      return flow;
    if (gst_object_has_active_control_bindings (GST_OBJECT (self)))
      gst_object_sync_values (GST_OBJECT (self), self->position);

    before = get_state (self);
    if ((flow = read_capture (self, timeout, &data)) != GST_FLOW_OK)
      return flow;
    if (data)
      self->last_data = g_get_monotonic_time ();

    /* A simulated frame was made under the settings from before it. */
    after = get_state (self);
    if (!renegotiate (self, self->sim ? &before : &after)) {
      gst_clear_buffer (&data);
      return GST_PAD_IS_FLUSHING (GST_BASE_SRC_PAD (self))
          ? GST_FLOW_FLUSHING
          : GST_FLOW_NOT_NEGOTIATED;
    }
    result = judge (self, self->sim ? &before : &after, data);
    timeout = READ_TIMEOUT;
  }

  account (self, result);
  *buffer = result;
  return GST_FLOW_OK;
}
