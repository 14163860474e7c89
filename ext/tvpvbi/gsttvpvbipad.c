/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvpvbipad.h"

#include <string.h>

/* Queues, tees and ghost pads on the way to a renderer */
#define MAX_HOPS 16

struct _GstTvpVbiPad
{
  GstPad parent;

  GstPad *sinkpad;
  gboolean opened; /* stream-start, caps and segment are out */

  GstTvpTextTiming detected; /* auto until it has been */
  gchar *cue; /* on the screen, and not sent yet */
  GstClockTime cue_start, end;
};

G_DEFINE_TYPE (GstTvpVbiPad, gst_tvp_vbi_pad, GST_TYPE_PAD);

static void
open_stream (GstTvpVbiPad *self)
{
  GstPad *pad = GST_PAD (self);
  g_autoptr (GstEvent) video =
      gst_pad_get_sticky_event (self->sinkpad, GST_EVENT_STREAM_START, 0);
  g_autoptr (GstCaps) caps = gst_pad_get_pad_template_caps (pad);
  g_autofree gchar *id = NULL;
  const gchar *video_id = "tvpvbiparse";
  GstEvent *event;
  guint group;

  if (video)
    gst_event_parse_stream_start (video, &video_id);
  id = g_strconcat (video_id, "/", GST_PAD_NAME (pad), NULL);
  event = gst_event_new_stream_start (id);
  gst_event_set_stream_flags (event, GST_STREAM_FLAG_SPARSE);
  if (video && gst_event_parse_group_id (video, &group))
    gst_event_set_group_id (event, group);

  gst_pad_push_event (pad, event);
  gst_pad_push_event (pad, gst_event_new_caps (caps));
  if ((event = gst_pad_get_sticky_event (self->sinkpad, GST_EVENT_SEGMENT, 0)))
    gst_pad_push_event (pad, event);
  self->opened = TRUE;
}

static void
ensure_open (GstTvpVbiPad *self)
{
  /* A pad loses its events when the element stops. */
  if (!gst_pad_has_current_caps (GST_PAD (self))) {
    self->opened = FALSE;
    g_clear_pointer (&self->cue, g_free);
  }
  if (!self->opened)
    open_stream (self);
}

static GstFlowReturn
push_buffer (GstTvpVbiPad *self, GstBuffer *buffer, GstClockTime pts,
    GstClockTime duration)
{
  GST_BUFFER_PTS (buffer) = pts;
  GST_BUFFER_DURATION (buffer) = duration;
  return gst_pad_push (GST_PAD (self), buffer);
}

static GstFlowReturn
push_gap (GstTvpVbiPad *self, GstClockTime pts, GstClockTime duration)
{
  GstPad *pad = GST_PAD (self);
  GstFlowReturn last;

  if (GST_CLOCK_TIME_IS_VALID (pts))
    gst_pad_push_event (pad, gst_event_new_gap (pts, duration));
  if (!gst_pad_is_linked (pad))
    return GST_FLOW_NOT_LINKED;

  /* An event has no flow return, so the last buffer's stands. */
  last = gst_pad_get_last_flow_return (pad);
  return last == GST_FLOW_NOT_LINKED ? GST_FLOW_OK : last;
}

GstFlowReturn
gst_tvp_vbi_pad_push (GstTvpVbiPad *self, GByteArray *data, GstClockTime pts,
    GstClockTime duration)
{
  guint size = data ? data->len : 0;
  g_autofree guint8 *bytes = data ? g_byte_array_free (data, FALSE) : NULL;

  ensure_open (self);
  if (size == 0)
    return push_gap (self, pts, duration);
  return push_buffer (self,
      gst_buffer_new_wrapped (g_steal_pointer (&bytes), size), pts, duration);
}

/* The zero is kept beyond the buffer's end, for readers that expect one. */
static GstBuffer *
wrap_text (gchar *text)
{
  gsize length = strlen (text);

  return gst_buffer_new_wrapped_full (
      0, text, length + 1, 0, length, text, g_free);
}

static GstFlowReturn
end_cue (GstTvpVbiPad *self, GstClockTime end)
{
  gboolean timed = GST_CLOCK_TIME_IS_VALID (self->cue_start) &&
      GST_CLOCK_TIME_IS_VALID (end) && end >= self->cue_start;

  if (!self->cue)
    return GST_FLOW_OK;
  return push_buffer (self, wrap_text (g_steal_pointer (&self->cue)),
      self->cue_start, timed ? end - self->cue_start : GST_CLOCK_TIME_NONE);
}

/* Whether the text goes to something that draws it onto video. */
static gboolean
leads_to_overlay (GstPad *start)
{
  g_autoptr (GstPad) pad = gst_object_ref (start);

  for (guint hop = 0; pad && hop < MAX_HOPS; hop++) {
    g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
    g_autoptr (GstElement) element =
        peer ? gst_pad_get_parent_element (peer) : NULL;
    const gchar *klass = element
        ? gst_element_get_metadata (element, GST_ELEMENT_METADATA_KLASS)
        : NULL;
    g_auto (GValue) next = G_VALUE_INIT;
    GstIterator *links;

    if (klass && (strstr (klass, "Overlay") || strstr (klass, "Editor/Video")))
      return TRUE;
    if (!peer || !(links = gst_pad_iterate_internal_links (peer)))
      return FALSE;
    gst_clear_object (&pad);
    if (gst_iterator_next (links, &next) == GST_ITERATOR_OK)
      pad = g_value_dup_object (&next);
    gst_iterator_free (links);
  }
  return FALSE;
}

/* A cue's duration is known only when it ends. That suits a subtitle file, but
 * an overlay needs the text before the frames that show it. */
GstFlowReturn
gst_tvp_vbi_pad_show (GstTvpVbiPad *self, const gchar *text,
    GstTvpTextTiming timing, GstClockTime pts, GstClockTime duration)
{
  GstFlowReturn flow = GST_FLOW_OK;

  ensure_open (self);
  if (gst_pad_check_reconfigure (GST_PAD (self)) ||
      self->detected == GST_TVP_TEXT_AUTO)
    self->detected = leads_to_overlay (GST_PAD (self)) ? GST_TVP_TEXT_FRAMES
                                                       : GST_TVP_TEXT_CUES;
  if (timing == GST_TVP_TEXT_AUTO)
    timing = self->detected;

  if (self->cue &&
      (timing == GST_TVP_TEXT_FRAMES || !g_str_equal (self->cue, text)))
    flow = end_cue (self, pts);
  self->end =
      GST_CLOCK_TIME_IS_VALID (pts) && GST_CLOCK_TIME_IS_VALID (duration)
      ? pts + duration
      : pts;
  if (flow != GST_FLOW_OK)
    return flow;

  if (*text && timing == GST_TVP_TEXT_FRAMES)
    return push_buffer (self, wrap_text (g_strdup (text)), pts, duration);
  if (*text && !self->cue) {
    self->cue = g_strdup (text);
    self->cue_start = pts;
  }
  return push_gap (self, pts, duration);
}

void
gst_tvp_vbi_pad_follow (GstTvpVbiPad *self, GstEvent *event)
{
  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_FLUSH_START:
      break;
    case GST_EVENT_FLUSH_STOP:
      g_clear_pointer (&self->cue, g_free);
      break;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_SEGMENT:
      /* The sink pad has the event only once this call has returned. */
      if (gst_pad_has_current_caps (GST_PAD (self)))
        end_cue (self, self->end);
      self->opened = FALSE;
      return;
    case GST_EVENT_EOS:
    case GST_EVENT_SEGMENT_DONE:
      ensure_open (self);
      end_cue (self, self->end);
      break;
    case GST_EVENT_GAP:
      ensure_open (self);
      break;
    default:
      return;
  }
  gst_pad_push_event (GST_PAD (self), gst_event_ref (event));
}

/* A late text sink is no reason to drop video. */
static gboolean
handle_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) != GST_EVENT_QOS &&
      GST_EVENT_TYPE (event) != GST_EVENT_RECONFIGURE)
    return gst_pad_event_default (pad, parent, event);
  gst_event_unref (event);
  return TRUE;
}

static void
gst_tvp_vbi_pad_finalize (GObject *object)
{
  GstTvpVbiPad *self = GST_TVP_VBI_PAD (object);

  g_free (self->cue);
  gst_clear_object (&self->sinkpad);
  G_OBJECT_CLASS (gst_tvp_vbi_pad_parent_class)->finalize (object);
}

static void
gst_tvp_vbi_pad_class_init (GstTvpVbiPadClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = gst_tvp_vbi_pad_finalize;
}

static void
gst_tvp_vbi_pad_init (GstTvpVbiPad *self)
{
  gst_pad_set_event_function (GST_PAD (self), handle_event);
  gst_pad_use_fixed_caps (GST_PAD (self));
}

GstTvpVbiPad *
gst_tvp_vbi_pad_new (GstPadTemplate *template, GstPad *sinkpad)
{
  GstTvpVbiPad *self = g_object_new (GST_TYPE_TVP_VBI_PAD, "name",
      GST_PAD_TEMPLATE_NAME_TEMPLATE (template), "direction", GST_PAD_SRC,
      "template", template, NULL);

  self->sinkpad = gst_object_ref (sinkpad);
  return self;
}
