/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvpdemux on a recording: pull mode, seeking and duration. */

#include "gsttvpdemux.h"

#define GST_CAT_DEFAULT gst_tvp_demux_debug

#define READ_SIZE (1 << 20)

/* A seek lands this fraction of a frame early: enough for the framer to lock,
 * too little to hold a field. */
#define LEAD_FRACTION 32

static gboolean
has_index (GstTvpDemux *self, TvpIndexEntry *last)
{
  gboolean has;

  GST_OBJECT_LOCK (self);
  has = self->index && tvp_index_last (self->index, last);
  GST_OBJECT_UNLOCK (self);
  return has;
}

static TvpIndexEntry
find_time (GstTvpDemux *self, GstClockTime time)
{
  TvpIndexEntry entry;

  GST_OBJECT_LOCK (self);
  entry =
      tvp_index_find_time (self->index, (gint64) MIN (time, G_MAXINT64 / 2));
  GST_OBJECT_UNLOCK (self);
  return entry;
}

static gint64
entry_offset (const TvpIndexEntry *entry)
{
  return MAX (entry->offset - entry->size / LEAD_FRACTION, 0);
}

static void
jump (GstTvpDemux *self, gint64 offset)
{
  self->offset = offset;
  self->next_time = 0;
  self->place = offset == 0 ? GST_TVP_PLACE_IN_ORDER : GST_TVP_PLACE_UNKNOWN;
}

gboolean
gst_tvp_seek_place (GstTvpDemux *self, const TvpFrame *frame)
{
  TvpIndexEntry last, guess;

  self->place = GST_TVP_PLACE_IN_ORDER;
  if (!has_index (self, &last))
    return TRUE;

  GST_OBJECT_LOCK (self);
  guess = tvp_index_find_offset (self->index, frame->offset);
  GST_OBJECT_UNLOCK (self);
  self->next_time = guess.time;

  /* A frame just where an unbroken stream would have it proves the guess. */
  if (guess.time <= last.time ||
      (guess.offset == frame->offset &&
          tvp_format_equal (&guess.format, &frame->format)))
    return TRUE;

  if (self->accurate && GST_PAD_MODE (self->sinkpad) == GST_PAD_MODE_PULL) {
    GST_DEBUG_OBJECT (
        self, "the recording is uneven; counting frames from the last known");
    self->accurate = FALSE;
    jump (self, entry_offset (&last));
    return FALSE;
  }
  self->place = GST_TVP_PLACE_ESTIMATED;
  return TRUE;
}

static gboolean
get_duration (GstTvpDemux *self, gint64 *duration)
{
  TvpIndexEntry last;
  gint64 size;

  if (!has_index (self, &last) ||
      !gst_pad_peer_query_duration (self->sinkpad, GST_FORMAT_BYTES, &size) ||
      size <= 0)
    return FALSE;

  GST_OBJECT_LOCK (self);
  *duration = tvp_index_duration (self->index, size);
  GST_OBJECT_UNLOCK (self);
  return TRUE;
}

static void
push_numbered (GstTvpDemux *self, GstEvent *event, guint32 seqnum)
{
  if (seqnum != GST_SEQNUM_INVALID)
    gst_event_set_seqnum (event, seqnum);
  gst_tvp_demux_push_event (self, event);
}

static void
post_numbered (GstTvpDemux *self, GstMessage *message)
{
  gst_message_set_seqnum (message, self->seek_seqnum);
  gst_element_post_message (GST_ELEMENT (self), message);
}

static void
end_segment (GstTvpDemux *self)
{
  GstClockTime stop = GST_CLOCK_TIME_IS_VALID (self->segment.stop)
      ? self->segment.stop
      : self->next_time;

  if (!(self->segment.flags & GST_SEGMENT_FLAG_SEGMENT)) {
    push_numbered (self, gst_event_new_eos (), self->seek_seqnum);
    return;
  }

  post_numbered (self,
      gst_message_new_segment_done (
          GST_OBJECT (self), GST_FORMAT_TIME, (gint64) stop));
  push_numbered (self,
      gst_event_new_segment_done (GST_FORMAT_TIME, (gint64) stop),
      self->seek_seqnum);
}

static void
send_opening_events (GstTvpDemux *self)
{
  if (self->needs_stream_start) {
    g_autofree gchar *id =
        gst_pad_create_stream_id (self->srcpad, GST_ELEMENT (self), "video");
    GstEvent *event = gst_event_new_stream_start (id);

    gst_event_set_group_id (event, gst_util_group_id_next ());
    gst_tvp_demux_push_event (self, event);
  }
  if (self->needs_segment)
    push_numbered (
        self, gst_event_new_segment (&self->segment), self->seek_seqnum);
  self->needs_stream_start = self->needs_segment = FALSE;
}

static void
pull_loop (gpointer data)
{
  GstTvpDemux *self = data;
  GstBuffer *buffer = NULL;
  GstFlowReturn flow;

  send_opening_events (self);
  flow = gst_pad_pull_range (self->sinkpad, self->offset, READ_SIZE, &buffer);
  if (flow == GST_FLOW_OK && gst_buffer_get_size (buffer) == 0) {
    gst_buffer_unref (buffer);
    flow = GST_FLOW_EOS;
  }

  if (flow == GST_FLOW_OK) {
    flow = gst_tvp_stream_push (self, buffer);
  } else if (flow == GST_FLOW_EOS &&
      (flow = gst_tvp_stream_drain (self)) == GST_FLOW_OK) {
    flow = GST_FLOW_EOS;
    gst_tvp_stream_check_end (self);
  }
  if (flow >= GST_FLOW_OK)
    return;

  gst_pad_pause_task (self->sinkpad);
  if (flow == GST_FLOW_EOS) {
    end_segment (self);
  } else if (flow != GST_FLOW_FLUSHING) {
    GST_ELEMENT_FLOW_ERROR (self, flow);
    push_numbered (self, gst_event_new_eos (), self->seek_seqnum);
  }
}

gboolean
gst_tvp_seek_activate (GstPad *pad, GstObject *parent)
{
  g_autoptr (GstQuery) query = gst_query_new_scheduling ();
  g_autoptr (GstCaps) caps = gst_pad_peer_query_caps (pad, NULL);
  g_autoptr (GstCaps) bytes = gst_caps_new_empty_simple (GST_TVP_BT656_CAPS);
  gboolean pull = gst_caps_can_intersect (caps, bytes) &&
      gst_pad_peer_query (pad, query) &&
      gst_query_has_scheduling_mode_with_flags (
          query, GST_PAD_MODE_PULL, GST_SCHEDULING_FLAG_SEEKABLE);

  /* No caps event comes in pull mode, but a capsfilter may describe the
   * file. */
  if (pull && gst_caps_is_fixed (caps))
    gst_caps_replace (&GST_TVP_DEMUX (parent)->caps, caps);
  return gst_pad_activate_mode (
      pad, pull ? GST_PAD_MODE_PULL : GST_PAD_MODE_PUSH, TRUE);
}

static void
open_index (GstTvpDemux *self)
{
  GST_OBJECT_LOCK (self);
  if (!self->index)
    self->index = tvp_index_new ();
  GST_OBJECT_UNLOCK (self);
}

gboolean
gst_tvp_seek_activate_mode (
    GstPad *pad, GstObject *parent, GstPadMode mode, gboolean active)
{
  GstTvpDemux *self = GST_TVP_DEMUX (parent);

  if (mode != GST_PAD_MODE_PULL)
    return TRUE;
  if (!active)
    return gst_pad_stop_task (pad);

  open_index (self);
  self->needs_stream_start = self->needs_segment = TRUE;
  return gst_pad_start_task (pad, pull_loop, self, NULL);
}

/* Applies @event to @segment, and returns the offset to read from. */
static gint64
plan_seek (GstTvpDemux *self, GstEvent *event, GstSegment *segment)
{
  GstSeekType start_type, stop_type;
  GstSeekFlags flags;
  gint64 start, stop, duration;
  gdouble rate;
  TvpIndexEntry entry;

  gst_event_parse_seek (
      event, &rate, NULL, &flags, &start_type, &start, &stop_type, &stop);
  if (get_duration (self, &duration))
    segment->duration = duration;
  if (!gst_segment_do_seek (segment, rate, GST_FORMAT_TIME, flags, start_type,
          start, stop_type, stop, NULL))
    return -1;

  /* The duration is an estimate until the end has been read. */
  segment->duration = GST_CLOCK_TIME_NONE;
  entry = find_time (self, segment->position);
  if (flags & GST_SEEK_FLAG_KEY_UNIT) {
    GstClockTime period = tvp_format_duration (&entry.format, 1) + 1;
    GstClockTime into =
        segment->position - MIN (segment->position, (guint64) entry.time);

    if ((flags & GST_SEEK_FLAG_SNAP_AFTER) &&
        into > (flags & GST_SEEK_FLAG_SNAP_BEFORE ? period / 2 : 0))
      entry = find_time (self, entry.time + period);
    segment->start = segment->time = segment->position =
        MIN ((guint64) entry.time, segment->stop);
  }
  return entry_offset (&entry);
}

static gboolean
seek_in_pull_mode (GstTvpDemux *self, GstEvent *event, GstSeekFlags flags)
{
  guint32 seqnum = gst_event_get_seqnum (event);
  gboolean flush = (flags & GST_SEEK_FLAG_FLUSH) != 0;
  GstSegment segment;
  gint64 offset;

  if (flush)
    push_numbered (self, gst_event_new_flush_start (), seqnum);
  gst_pad_pause_task (self->sinkpad);
  GST_PAD_STREAM_LOCK (self->sinkpad);

  segment = self->segment;
  segment.position = CLAMP (self->next_time, segment.start, segment.stop);
  offset = plan_seek (self, event, &segment);
  if (flush)
    push_numbered (self, gst_event_new_flush_stop (TRUE), seqnum);

  if (offset >= 0) {
    self->segment = segment;
    self->accurate = (flags & GST_SEEK_FLAG_ACCURATE) != 0;
    GST_OBJECT_LOCK (self);
    self->seek_seqnum = seqnum;
    GST_OBJECT_UNLOCK (self);
    gst_tvp_stream_flush (self);
    jump (self, offset);
  }
  self->needs_segment |= flush || offset >= 0;
  if (offset >= 0 && (flags & GST_SEEK_FLAG_SEGMENT))
    post_numbered (self,
        gst_message_new_segment_start (
            GST_OBJECT (self), GST_FORMAT_TIME, (gint64) segment.start));

  gst_pad_start_task (self->sinkpad, pull_loop, self, NULL);
  GST_PAD_STREAM_UNLOCK (self->sinkpad);
  return offset >= 0;
}

static gboolean
seek_upstream (GstTvpDemux *self, GstEvent *event, GstSeekFlags flags)
{
  GstSegment segment;
  GstEvent *in_bytes;
  gint64 offset;

  GST_OBJECT_LOCK (self);
  segment = self->seek_segment;
  GST_OBJECT_UNLOCK (self);
  segment.position = gst_tvp_output_position (self->output);
  if ((offset = plan_seek (self, event, &segment)) < 0)
    return FALSE;

  GST_OBJECT_LOCK (self);
  self->seek_segment = segment;
  self->seek_seqnum = gst_event_get_seqnum (event);
  GST_OBJECT_UNLOCK (self);

  in_bytes =
      gst_event_new_seek (1.0, GST_FORMAT_BYTES, flags & GST_SEEK_FLAG_FLUSH,
          GST_SEEK_TYPE_SET, offset, GST_SEEK_TYPE_SET, -1);
  gst_event_set_seqnum (in_bytes, gst_event_get_seqnum (event));
  return gst_pad_push_event (self->sinkpad, in_bytes);
}

gboolean
gst_tvp_seek (GstTvpDemux *self, GstEvent *event)
{
  TvpIndexEntry last;
  GstSeekFlags flags;
  GstFormat format;
  gdouble rate;
  gboolean done;

  if (!has_index (self, &last))
    return gst_pad_push_event (self->sinkpad, event);

  gst_event_parse_seek (event, &rate, &format, &flags, NULL, NULL, NULL, NULL);
  GST_OBJECT_LOCK (self);
  done = gst_event_get_seqnum (event) ==
      self->seek_seqnum; /* from the other pad */
  GST_OBJECT_UNLOCK (self);

  if (!done && format == GST_FORMAT_TIME && rate > 0 &&
      !(flags & GST_SEEK_FLAG_INSTANT_RATE_CHANGE)) {
    if (GST_PAD_MODE (self->sinkpad) == GST_PAD_MODE_PULL)
      done = seek_in_pull_mode (self, event, flags);
    else if (!(flags & GST_SEEK_FLAG_SEGMENT)) /* upstream would end in EOS */
      done = seek_upstream (self, event, flags);
  }
  gst_event_unref (event);
  return done;
}

GstEvent *
gst_tvp_seek_convert_segment (GstTvpDemux *self, GstEvent *event)
{
  guint32 seqnum = gst_event_get_seqnum (event);
  const GstSegment *in_bytes;
  TvpIndexEntry entry;

  gst_event_parse_segment (event, &in_bytes);
  open_index (self);
  jump (self, (gint64) in_bytes->start);

  GST_OBJECT_LOCK (self);
  if (seqnum != self->seek_seqnum) {
    gst_segment_init (&self->seek_segment, GST_FORMAT_TIME);
    if (self->offset > 0 && tvp_index_last (self->index, &entry))
      self->seek_segment.start = self->seek_segment.time =
          self->seek_segment.position =
              tvp_index_find_offset (self->index, self->offset).time;
  }
  self->segment = self->seek_segment;
  GST_OBJECT_UNLOCK (self);

  gst_event_unref (event);
  event = gst_event_new_segment (&self->segment);
  gst_event_set_seqnum (event, seqnum);
  return event;
}

static gboolean
is_seekable (GstTvpDemux *self)
{
  g_autoptr (GstQuery) query = gst_query_new_seeking (GST_FORMAT_BYTES);
  gboolean seekable = GST_PAD_MODE (self->sinkpad) == GST_PAD_MODE_PULL;

  if (!seekable && gst_pad_peer_query (self->sinkpad, query))
    gst_query_parse_seeking (query, NULL, &seekable, NULL, NULL);
  return seekable;
}

gboolean
gst_tvp_seek_query (GstTvpDemux *self, GstQuery *query)
{
  GstFormat format = GST_FORMAT_UNDEFINED;
  TvpIndexEntry last;
  gint64 duration = -1;

  if (!has_index (self, &last))
    return gst_pad_peer_query (self->sinkpad, query);

  if (GST_QUERY_TYPE (query) == GST_QUERY_POSITION) {
    gst_query_parse_position (query, &format, NULL);
    if (format == GST_FORMAT_TIME)
      gst_query_set_position (
          query, format, (gint64) gst_tvp_output_position (self->output));
  } else if (GST_QUERY_TYPE (query) == GST_QUERY_DURATION) {
    gst_query_parse_duration (query, &format, NULL);
    if (format != GST_FORMAT_TIME || !get_duration (self, &duration))
      return FALSE;
    gst_query_set_duration (query, format, duration);
  } else {
    gst_query_parse_seeking (query, &format, NULL, NULL, NULL);
    get_duration (self, &duration);
    gst_query_set_seeking (query, format,
        format == GST_FORMAT_TIME && is_seekable (self), 0,
        format == GST_FORMAT_TIME ? duration : -1);
    return TRUE;
  }
  return format == GST_FORMAT_TIME;
}
