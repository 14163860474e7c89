/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvpdemux's path from bytes to pictures. */

#include "gsttvpdemux.h"

#include "bt656/diagnosis.h"

#define GST_CAT_DEFAULT gst_tvp_demux_debug

/* The parser holds up to five 10-bit fields before it gives a first frame. */
#define BYTES_HELD (6 << 20)
#define BYTES_BEFORE_WARNING (2 << 20)

/* Lost frames are replaced with black for up to this long; a longer gap is
 * jumped, since a live sink would only drop what comes that late. */
#define LONGEST_FILL GST_SECOND

/* How many buffers the parser holds of a source that sends whole frames */
#define FRAME_BUFFERS_HELD 3

/* Up to this, a fifth of the lines or more straddle two buffers, and joining
 * those costs more than copying them all. */
#define SMALL_BUFFER 8192

typedef struct
{
  GstMapInfo map;
  GstBuffer *buffer;
} MappedBuffer;

static void
release_buffer (MappedBuffer *mapped)
{
  gst_buffer_unmap (mapped->buffer, &mapped->map);
  gst_buffer_unref (mapped->buffer);
}

static void
free_mapped_buffer (gpointer mapped)
{
  release_buffer (mapped);
  g_free (mapped);
}

/* Frames point into the input. Were that to hold all the buffers of a pool,
 * upstream would wait for one for ever. */
static gboolean
must_copy (GstTvpDemux *self, GstBuffer *buffer)
{
  if (buffer->pool && buffer->pool != self->input_pool) {
    GstStructure *config = gst_buffer_pool_get_config (buffer->pool);
    guint max = 0;

    gst_buffer_pool_config_get_params (config, NULL, NULL, NULL, &max);
    gst_structure_free (config);
    self->input_pool = buffer->pool;
    self->input_pool_is_small = max != 0 &&
        (max <= FRAME_BUFFERS_HELD ||
            (guint64) max * gst_buffer_get_size (buffer) < BYTES_HELD);
  }
  return buffer->pool && self->input_pool_is_small;
}

static void
open_lanes (GstTvpDemux *self)
{
  const GstTvpDescription *description = &self->description;

  self->n_lanes = description->mode == TVP_OUTPUT_MULTIPLEXED ? 2 : 1;
  for (guint i = 0; i < self->n_lanes; i++) {
    GstTvpLane *lane = &self->lanes[i];
    gint64 offset = self->offset / self->n_lanes;

    lane->two_ports = (TvpTwoPorts){ 0 };
    lane->parser =
        tvp_parser_new (&description->hints, offset, &self->framer_stats);
    lane->timeline = tvp_timeline_new ((gint64) self->next_time);
    if (description->mode != TVP_OUTPUT_UNSCALED)
      lane->marks = tvp_marks_new (description->scaled_dids, offset);
  }
}

void
gst_tvp_stream_flush (GstTvpDemux *self)
{
  for (guint i = 0; i < self->n_lanes; i++) {
    g_clear_pointer (&self->lanes[i].parser, tvp_parser_free);
    g_clear_pointer (&self->lanes[i].timeline, tvp_timeline_free);
    g_clear_pointer (&self->lanes[i].marks, tvp_marks_free);
  }
  self->n_lanes = 0;
  self->bytes_without_frame = 0;
  g_byte_array_set_size (self->presenter.packets, 0);
}

static void
publish_stats (GstTvpDemux *self)
{
  const GstTvpPresenter *presenter = &self->presenter;

  GST_OBJECT_LOCK (self);
  self->stats = (GstTvpDemuxStats){ self->framer_stats, presenter->frames,
    presenter->corrupted_frames, presenter->concealed_lines };
  GST_OBJECT_UNLOCK (self);
}

/* @frame is NULL for black. The scaled pad is optional, linked or not. */
static GstFlowReturn
present (GstTvpDemux *self, const TvpFrame *frame, gboolean scaled,
    const GstTvpSlot *slot)
{
  gboolean second = scaled && self->description.mode != TVP_OUTPUT_SCALED;
  g_autoptr (GstPad) pad = second ? gst_tvp_demux_get_scaled_pad (self) : NULL;
  GstTvpOutput *output = pad ? gst_pad_get_element_private (pad) : self->output;
  GstFlowReturn flow;

  self->next_time = MAX (self->next_time, slot->pts + slot->duration);
  if (second && !pad)
    return GST_FLOW_OK;
  if (self->description.mode <= TVP_OUTPUT_SCALED)
    gst_tvp_demux_end_scaled_pad (self);

  if (frame)
    flow =
        gst_tvp_presenter_show (&self->presenter, output, frame, scaled, slot);
  else
    flow = gst_tvp_presenter_show_black (
        &self->presenter, output, &self->format, scaled, slot);
  publish_stats (self);

  if (second)
    return flow < GST_FLOW_EOS ? flow : GST_FLOW_OK;
  if (flow == GST_FLOW_NOT_LINKED &&
      (pad = gst_tvp_demux_get_scaled_pad (self)) && gst_pad_is_linked (pad))
    return GST_FLOW_OK;
  return flow;
}

static GstTvpSlot
next_slot (TvpTimeline *timeline, GstBufferFlags flags)
{
  gint64 duration;
  gint64 pts = tvp_timeline_advance (timeline, &duration);

  return (GstTvpSlot){ pts, duration, flags };
}

static void
note_frame (GstTvpDemux *self, const TvpFrame *frame)
{
  self->bytes_without_frame = 0;
  self->warned = FALSE;
  g_clear_pointer (&self->sample, g_byte_array_unref);

  if (!tvp_format_equal (&self->format, &frame->format)) {
    self->format = frame->format;
    gst_tvp_demux_set_latency (self, tvp_format_duration (&frame->format, 1));
  }
}

static GstFlowReturn
handle_frame (GstTvpDemux *self, GstTvpLane *lane, const TvpFrame *frame)
{
  TvpOutputMode mode = self->description.mode;
  gboolean scaled = mode == TVP_OUTPUT_SCALED ||
      (lane->marks && tvp_marks_is_scaled (lane->marks, frame));
  TvpBeat beat = tvp_beat_of_frame (frame);
  GstFlowReturn flow = GST_FLOW_OK;
  gboolean jumped;
  GstTvpSlot slot;
  gint64 missed;

  note_frame (self, frame);
  if (G_UNLIKELY (self->place == GST_TVP_PLACE_UNKNOWN)) {
    if (!gst_tvp_seek_place (self, frame))
      return GST_TVP_FLOW_MOVED;
    tvp_timeline_free (lane->timeline);
    lane->timeline = tvp_timeline_new ((gint64) self->next_time);
  }

  missed = tvp_timeline_locate (lane->timeline, &beat,
      (gint64) (LONGEST_FILL / tvp_format_duration (&frame->format, 1)),
      &jumped);

  /* Among interleaved fields, blank ones are no loss. */
  for (gint64 i = 0; i < missed && flow == GST_FLOW_OK; i++) {
    slot = next_slot (lane->timeline, GST_BUFFER_FLAG_CORRUPTED);
    if (mode != TVP_OUTPUT_FIELDS)
      flow = present (self, NULL, scaled, &slot);
  }
  if (flow != GST_FLOW_OK)
    return flow;

  slot = next_slot (lane->timeline, jumped ? GST_BUFFER_FLAG_DISCONT : 0);
  if (self->index && self->place == GST_TVP_PLACE_IN_ORDER &&
      self->n_lanes == 1) {
    GST_OBJECT_LOCK (self);
    tvp_index_add (self->index, frame, (gint64) slot.pts);
    GST_OBJECT_UNLOCK (self);
  }
  return present (self, frame, scaled, &slot);
}

static gboolean
is_whole (const TvpFrame *frame)
{
  const guint8 *rows[TVP_MAX_HEIGHT];

  return tvp_frame_rows (frame, tvp_format_height (&frame->format), rows) == 0;
}

/* The lanes take turns, so that neither pad runs ahead of the other. */
static GstFlowReturn
pump (GstTvpDemux *self, gboolean only_whole)
{
  GstFlowReturn flow = GST_FLOW_OK;
  guint idle = 0;

  for (guint i = 0; idle < self->n_lanes && flow == GST_FLOW_OK;
       i = (i + 1) % self->n_lanes) {
    g_autoptr (TvpFrame) frame = tvp_parser_next (self->lanes[i].parser);

    idle = frame ? 0 : idle + 1;
    if (frame && (!only_whole || is_whole (frame)))
      flow = handle_frame (self, &self->lanes[i], frame);
  }
  if (flow == GST_TVP_FLOW_MOVED)
    gst_tvp_stream_flush (self);
  return flow;
}

static GstFlowReturn
drain (GstTvpDemux *self, gboolean only_whole)
{
  GstFlowReturn flow;

  for (guint i = 0; i < self->n_lanes; i++) {
    GstTvpLane *lane = &self->lanes[i];

    if (lane->marks)
      tvp_parser_push (
          lane->parser, tvp_marks_restore (lane->marks, NULL, 0, 1));
    else
      tvp_parser_push (
          lane->parser, tvp_two_ports_merge (&lane->two_ports, NULL, 0));
    tvp_parser_finish (lane->parser);
  }
  flow = pump (self, only_whole);
  publish_stats (self);
  gst_tvp_stream_flush (self);
  return flow;
}

GstFlowReturn
gst_tvp_stream_drain (GstTvpDemux *self)
{
  return drain (self, FALSE);
}

/* tvpsrc says that it has no signal with empty GAP buffers. A frame that the
 * loss cut short is torn between two signals, and is not shown. */
static GstFlowReturn
fill_gap (GstTvpDemux *self, GstClockTime start, GstClockTime duration)
{
  TvpOutputMode mode = self->description.mode;
  GstFlowReturn flow = drain (self, TRUE);
  GstTvpSlot slot = { .flags = GST_BUFFER_FLAG_GAP };

  g_clear_pointer (&self->sample, g_byte_array_unref);
  if (!self->format.system)
    self->format =
        (TvpFormat){ self->description.system ? self->description.system
                                              : &tvp_system_625,
          mode == TVP_OUTPUT_FIELDS ? TVP_SCAN_FIELDS : TVP_SCAN_INTERLACED,
          TVP_STANDARD_WIDTH, MAX (self->description.hints.depth, 8) };

  slot.duration = tvp_format_duration (&self->format, 1);
  if (start > self->next_time + slot.duration) {
    self->next_time = start;
    slot.flags |= GST_BUFFER_FLAG_DISCONT;
  }
  while (flow == GST_FLOW_OK &&
      self->next_time + slot.duration / 2 <= start + duration) {
    slot.pts = self->next_time;
    flow = present (self, NULL, mode == TVP_OUTPUT_SCALED, &slot);
    if (flow == GST_FLOW_OK && mode > TVP_OUTPUT_SCALED)
      flow = present (self, NULL, TRUE, &slot);
    slot.flags = GST_BUFFER_FLAG_GAP;
  }
  return flow;
}

/* Applies new caps and properties. Most change only how frames are shown. */
static GstFlowReturn
update_description (GstTvpDemux *self)
{
  const GstTvpDescription *old = &self->description;
  GstFlowReturn flow = GST_FLOW_OK;
  GstTvpDescription description;

  GST_OBJECT_LOCK (self);
  g_atomic_int_set (&self->properties_changed, FALSE);
  gst_tvp_description_init (&description, self->caps, self->properties);
  GST_OBJECT_UNLOCK (self);

  if (description.hints.depth != old->hints.depth ||
      description.mode != old->mode ||
      description.scaled_dids != old->scaled_dids ||
      description.two_ports != old->two_ports)
    flow = gst_tvp_stream_drain (self);
  self->description = description;
  return flow;
}

static void
take_side_data (GstTvpDemux *self, GstBuffer *buffer, gsize size)
{
  GByteArray *packets = self->presenter.packets;
  GstTvpVbi vbi;

  if (GST_BUFFER_PTS_IS_VALID (buffer) && !self->index) {
    TvpStamp stamp = { GST_BUFFER_DURATION_IS_VALID (buffer)
          ? TVP_STAMP_EXACT
          : TVP_STAMP_ARRIVAL,
      self->offset / self->n_lanes, (gint64) size / self->n_lanes,
      (gint64) GST_BUFFER_PTS (buffer), GST_BUFFER_IS_DISCONT (buffer) };

    for (guint i = 0; i < self->n_lanes; i++)
      tvp_timeline_add_stamp (self->lanes[i].timeline, &stamp);
  }

  if (self->description.chip && gst_tvp_vbi_meta_get (buffer, &vbi) &&
      vbi.packets && packets->len < TVP_FIELD_MAX_PACKET_BYTES)
    g_byte_array_append (packets, g_bytes_get_data (vbi.packets, NULL),
        g_bytes_get_size (vbi.packets));
}

static gchar *
diagnose (GstTvpDemux *self)
{
  if (!self->sample)
    return g_strdup ("the timing codes have stopped; check the decoder's "
                     "settings and wiring");
  return tvp_diagnose (self->sample->data, self->sample->len);
}

static void
watch_progress (GstTvpDemux *self, const guint8 *data, gsize size)
{
  if (G_UNLIKELY (self->sample))
    g_byte_array_append (
        self->sample, data, MIN (size, TVP_DIAGNOSIS_SIZE - self->sample->len));
  self->bytes_without_frame += size;
}

static void
warn_if_stuck (GstTvpDemux *self)
{
  guint64 patience = self->framer_stats.lines
      ? self->n_lanes * BYTES_HELD + BYTES_BEFORE_WARNING
      : BYTES_BEFORE_WARNING;
  g_autofree gchar *cause = NULL;

  if (G_LIKELY (self->bytes_without_frame < patience) || self->warned)
    return;
  self->warned = TRUE;
  cause = diagnose (self);
  GST_ELEMENT_WARNING (self, STREAM, DEMUX,
      ("No BT.656 video found in %" G_GUINT64_FORMAT " bytes so far: %s.",
          self->bytes_without_frame, cause),
      (NULL));
}

/* Takes over the buffer of @input, and its mapping. */
static void
feed_lanes (GstTvpDemux *self, MappedBuffer *input)
{
  const guint8 *data = input->map.data;
  gsize size = input->map.size;
  g_autofree guint8 *reversed = NULL;
  gboolean kept = FALSE;

  if (G_UNLIKELY (self->description.bit_swap)) {
    data = reversed = g_memdup2 (data, size);
    tvp_reverse_bits (reversed, size);
  }
  watch_progress (self, data, size);

  for (guint i = 0; i < self->n_lanes; i++) {
    GstTvpLane *lane = &self->lanes[i];
    gsize skip = lane->marks ? (self->offset + i) % self->n_lanes : 0;

    if (lane->marks) {
      if (size > skip)
        tvp_parser_push (lane->parser,
            tvp_marks_restore (
                lane->marks, data + skip, size - skip, self->n_lanes));
    } else if (self->description.two_ports) {
      tvp_parser_push (
          lane->parser, tvp_two_ports_merge (&lane->two_ports, data, size));
    } else if (size <= SMALL_BUFFER || reversed ||
        must_copy (self, input->buffer)) {
      tvp_parser_push_copy (lane->parser, data, size);
    } else {
      tvp_parser_push (lane->parser,
          g_bytes_new_with_free_func (data, size, free_mapped_buffer,
              g_memdup2 (input, sizeof *input)));
      kept = TRUE;
    }
  }
  self->offset += (gint64) size;
  if (!kept)
    release_buffer (input);
}

GstFlowReturn
gst_tvp_stream_push (GstTvpDemux *self, GstBuffer *input)
{
  g_autoptr (GstBuffer) buffer = input;
  gsize size = gst_buffer_get_size (buffer);
  GstFlowReturn flow = GST_FLOW_OK;
  MappedBuffer mapped;

  if (G_UNLIKELY (g_atomic_int_get (&self->properties_changed)) &&
      (flow = update_description (self)) != GST_FLOW_OK)
    return flow;

  if (G_UNLIKELY (size == 0)) {
    if (GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP) &&
        GST_BUFFER_PTS_IS_VALID (buffer) &&
        GST_BUFFER_DURATION_IS_VALID (buffer))
      flow = fill_gap (
          self, GST_BUFFER_PTS (buffer), GST_BUFFER_DURATION (buffer));
    return flow;
  }

  if (G_UNLIKELY (self->n_lanes == 0)) {
    if (!self->index && !GST_BUFFER_PTS_IS_VALID (buffer))
      self->next_time = MAX (self->next_time, self->segment.start);
    open_lanes (self);
  }
  take_side_data (self, buffer, size);
  if (!gst_buffer_map (buffer, &mapped.map, GST_MAP_READ)) {
    GST_ELEMENT_ERROR (
        self, RESOURCE, READ, ("Cannot map an input buffer."), (NULL));
    return GST_FLOW_ERROR;
  }

  mapped.buffer = g_steal_pointer (&buffer);
  feed_lanes (self, &mapped);
  flow = pump (self, FALSE);
  warn_if_stuck (self);
  return flow;
}

gboolean
gst_tvp_stream_check_end (GstTvpDemux *self)
{
  g_autofree gchar *cause = NULL;

  if (!self->sample)
    return TRUE;
  cause = diagnose (self);
  GST_ELEMENT_ERROR (
      self, STREAM, DEMUX, ("No BT.656 video found: %s.", cause), (NULL));
  return FALSE;
}

void
gst_tvp_stream_start (GstTvpDemux *self)
{
  gst_tvp_presenter_init (&self->presenter, &self->description);
  gst_segment_init (&self->segment, GST_FORMAT_TIME);
  self->framer_stats = (TvpFramerStats){ 0 };
  self->format = (TvpFormat){ 0 };
  self->sample = g_byte_array_new ();
  self->offset = 0;
  self->next_time = 0;
  self->place = GST_TVP_PLACE_IN_ORDER;
  self->warned = FALSE;
  self->input_pool = NULL;
  g_atomic_int_set (&self->properties_changed, TRUE);
  publish_stats (self);
}

void
gst_tvp_stream_stop (GstTvpDemux *self)
{
  if (!self->presenter.packets)
    return;
  gst_tvp_stream_flush (self);
  gst_tvp_presenter_clear (&self->presenter);
  g_clear_pointer (&self->sample, g_byte_array_unref);
}
