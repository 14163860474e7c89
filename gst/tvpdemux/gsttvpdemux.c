/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-tvpdemux
 * @title: tvpdemux
 *
 * Turns a BT.656 byte stream, cut anywhere, into video frames. It works out the
 * format by itself, rides out damage, and attaches each frame's VBI lines and
 * packets for tvpvbiparse. Video that a bridge has already stripped of its
 * timing codes is passed through or converted.
 *
 * ## Example launch line
 * |[
 * gst-launch-1.0 filesrc location=capture.656 ! tvpdemux ! videoconvert !
 * autovideosink
 * ]|
 */

#include "config.h"

#include "gsttvpdemux.h"

#include "gsttvpproperties.h"

GST_DEBUG_CATEGORY (gst_tvp_demux_debug);
#define GST_CAT_DEFAULT gst_tvp_demux_debug

/* A frame is pushed when its last line is in: at worst a 625-line frame
 * late. */
#define DEFAULT_LATENCY (GST_SECOND / 25)

enum
{
  PROP_STATS = 1,
  PROP_QOS,
  PROP_FIRST_FIELD,
};

static GstStaticPadTemplate sink_template =
    GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_TVP_BT656_CAPS "; " GST_TVP_STRIPPED_CAPS));

static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE (
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (GST_TVP_OUTPUT_CAPS));

static GstStaticPadTemplate scaled_template = GST_STATIC_PAD_TEMPLATE ("scaled",
    GST_PAD_SRC, GST_PAD_REQUEST, GST_STATIC_CAPS (GST_TVP_OUTPUT_CAPS));

G_DEFINE_TYPE (GstTvpDemux, gst_tvp_demux, GST_TYPE_ELEMENT);
GST_ELEMENT_REGISTER_DEFINE (
    tvpdemux, "tvpdemux", GST_RANK_NONE, GST_TYPE_TVP_DEMUX);

GstPad *
gst_tvp_demux_get_scaled_pad (GstTvpDemux *self)
{
  GstPad *pad;

  GST_OBJECT_LOCK (self);
  pad = self->scaled_pad ? gst_object_ref (self->scaled_pad) : NULL;
  GST_OBJECT_UNLOCK (self);
  return pad;
}

static void
push_scaled_event (GstPad *pad, GstEvent *event)
{
  if (GST_EVENT_TYPE (event) == GST_EVENT_STREAM_START) {
    g_autoptr (GstEvent) main = event;
    g_autofree gchar *id = NULL;
    const gchar *main_id;
    guint group;

    gst_event_parse_stream_start (main, &main_id);
    id = g_strconcat (main_id, "/scaled", NULL);
    event = gst_event_new_stream_start (id);
    if (gst_event_parse_group_id (main, &group))
      gst_event_set_group_id (event, group);
  }
  gst_tvp_output_push_event (gst_pad_get_element_private (pad), event);
}

gboolean
gst_tvp_demux_push_event (GstTvpDemux *self, GstEvent *event)
{
  g_autoptr (GstPad) scaled = gst_tvp_demux_get_scaled_pad (self);

  if (scaled)
    push_scaled_event (scaled, gst_event_ref (event));
  return gst_tvp_output_push_event (self->output, event) || scaled;
}

void
gst_tvp_demux_set_latency (GstTvpDemux *self, GstClockTime latency)
{
  gboolean changed;

  GST_OBJECT_LOCK (self);
  changed = self->latency != latency;
  self->latency = latency;
  GST_OBJECT_UNLOCK (self);
  if (changed)
    gst_element_post_message (
        GST_ELEMENT (self), gst_message_new_latency (GST_OBJECT (self)));
}

void
gst_tvp_demux_end_scaled_pad (GstTvpDemux *self)
{
  g_autoptr (GstPad) pad = gst_tvp_demux_get_scaled_pad (self);

  if (G_LIKELY (!pad) || gst_pad_get_last_flow_return (pad) == GST_FLOW_EOS)
    return;
  GST_ELEMENT_WARNING (self, STREAM, DEMUX,
      ("The stream has no second picture for the scaled pad. Set output-mode "
       "to multiplexed or fields."),
      (NULL));
  gst_tvp_output_push_event (
      gst_pad_get_element_private (pad), gst_event_new_eos ());
}

static GstFlowReturn
gst_tvp_demux_chain (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  GstTvpDemux *self = (GstTvpDemux *) parent;
  GstFlowReturn flow;

  if (!self->stripped)
    return gst_tvp_stream_push (self, buffer);

  gst_tvp_demux_end_scaled_pad (self);
  flow = gst_tvp_stripped_push (self->stripped, buffer);
  GST_OBJECT_LOCK (self);
  self->stats.frames = ++self->presenter.frames;
  GST_OBJECT_UNLOCK (self);
  return flow;
}

static GstFlowReturn
drain (GstTvpDemux *self)
{
  return self->stripped ? gst_tvp_stripped_drain (self->stripped)
                        : gst_tvp_stream_drain (self);
}

static gboolean
set_caps (GstTvpDemux *self, GstCaps *caps)
{
  gboolean raw =
      gst_structure_has_name (gst_caps_get_structure (caps, 0), "video/x-raw");

  if (raw || self->stripped)
    drain (self);
  g_clear_pointer (&self->stripped, gst_tvp_stripped_free);

  if (!raw) {
    gst_caps_replace (&self->caps, caps);
    g_atomic_int_set (&self->properties_changed, TRUE);
    return TRUE;
  }

  self->stripped =
      gst_tvp_stripped_new (GST_ELEMENT (self), self->output, caps);
  if (self->stripped)
    gst_tvp_demux_set_latency (self, gst_tvp_stripped_latency (self->stripped));
  return self->stripped != NULL;
}

static GstEvent *
begin_segment (GstTvpDemux *self, GstEvent *event)
{
  const GstSegment *segment;

  drain (self);
  gst_event_parse_segment (event, &segment);
  if (segment->format != GST_FORMAT_TIME)
    return gst_tvp_seek_convert_segment (self, event);

  self->segment = *segment;
  self->next_time = 0;
  self->place = GST_TVP_PLACE_IN_ORDER;
  return event;
}

static void
end_stream (GstTvpDemux *self)
{
  GstFlowReturn flow = drain (self);

  /* Upstream will never see this flow return. */
  if (flow == GST_FLOW_NOT_LINKED || flow < GST_FLOW_EOS)
    GST_ELEMENT_FLOW_ERROR (self, flow);
  else if (!self->stripped && flow != GST_FLOW_FLUSHING)
    gst_tvp_stream_check_end (self);
}

static gboolean
gst_tvp_demux_sink_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstTvpDemux *self = GST_TVP_DEMUX (parent);
  gboolean accepted;
  GstCaps *caps;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      accepted = set_caps (self, caps);
      gst_event_unref (event);
      return accepted;
    case GST_EVENT_SEGMENT:
      event = begin_segment (self, event);
      break;
    case GST_EVENT_FLUSH_STOP:
      gst_tvp_stream_flush (self);
      if (self->stripped)
        gst_tvp_stripped_flush (self->stripped);
      break;
    case GST_EVENT_STREAM_START:
    case GST_EVENT_SEGMENT_DONE:
      drain (self);
      break;
    case GST_EVENT_EOS:
      end_stream (self);
      break;
    default:
      break;
  }
  return gst_tvp_demux_push_event (self, event);
}

static gboolean
gst_tvp_demux_sink_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  /* Downstream's pools are for other buffers than upstream's. */
  if (GST_QUERY_TYPE (query) == GST_QUERY_ALLOCATION) {
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
    return TRUE;
  }
  return gst_pad_query_default (pad, parent, query);
}

static gboolean
gst_tvp_demux_src_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  GstTvpDemux *self = GST_TVP_DEMUX (parent);

  if (GST_EVENT_TYPE (event) == GST_EVENT_SEEK)
    return gst_tvp_seek (self, event);
  if (GST_EVENT_TYPE (event) == GST_EVENT_QOS && g_atomic_int_get (&self->qos))
    gst_tvp_output_note_qos (gst_pad_get_element_private (pad), event);
  return gst_pad_event_default (pad, parent, event);
}

static gboolean
query_latency (GstTvpDemux *self, GstQuery *query)
{
  GstClockTime min, max, own;
  gboolean live;

  if (!gst_pad_peer_query (self->sinkpad, query))
    return FALSE;
  gst_query_parse_latency (query, &live, &min, &max);

  GST_OBJECT_LOCK (self);
  own = self->latency;
  GST_OBJECT_UNLOCK (self);
  gst_query_set_latency (
      query, live, min + own, GST_CLOCK_TIME_IS_VALID (max) ? max + own : max);
  return TRUE;
}

static gboolean
gst_tvp_demux_src_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  switch (GST_QUERY_TYPE (query)) {
    case GST_QUERY_LATENCY:
      return query_latency (GST_TVP_DEMUX (parent), query);
    case GST_QUERY_POSITION:
    case GST_QUERY_DURATION:
    case GST_QUERY_SEEKING:
      return gst_tvp_seek_query (GST_TVP_DEMUX (parent), query);
    default:
      return gst_pad_query_default (pad, parent, query);
  }
}

/* The pad owns its output, so that a streaming thread that holds the one can
 * use the other while the pad is being released. */
static GstPad *
new_src_pad (GstTvpDemux *self, GstStaticPadTemplate *template)
{
  GstPad *pad =
      gst_pad_new_from_static_template (template, template->name_template);
  GstTvpOutput *output = gst_tvp_output_new (GST_ELEMENT (self), pad);

  gst_pad_set_element_private (pad, output);
  g_object_set_data_full (
      G_OBJECT (pad), "output", output, (GDestroyNotify) gst_tvp_output_free);
  gst_pad_set_event_function (pad, gst_tvp_demux_src_event);
  gst_pad_set_query_function (pad, gst_tvp_demux_src_query);
  return pad;
}

static GstPad *
gst_tvp_demux_request_new_pad (GstElement *element, GstPadTemplate *template,
    const gchar *name, const GstCaps *caps)
{
  GstTvpDemux *self = GST_TVP_DEMUX (element);
  g_autoptr (GstPad) taken = gst_tvp_demux_get_scaled_pad (self);
  const GstEventType opening[] = { GST_EVENT_STREAM_START, GST_EVENT_SEGMENT };
  GstPad *pad;

  if (taken)
    return NULL;
  pad = new_src_pad (self, &scaled_template);
  gst_element_add_pad (element, pad);

  /* A pad that comes in mid-stream has missed these. */
  for (guint i = 0; i < G_N_ELEMENTS (opening); i++) {
    GstEvent *event = gst_pad_get_sticky_event (self->srcpad, opening[i], 0);

    if (event)
      push_scaled_event (pad, event);
  }

  GST_OBJECT_LOCK (self);
  self->scaled_pad = pad;
  GST_OBJECT_UNLOCK (self);
  return pad;
}

static void
gst_tvp_demux_release_pad (GstElement *element, GstPad *pad)
{
  GstTvpDemux *self = GST_TVP_DEMUX (element);

  GST_OBJECT_LOCK (self);
  self->scaled_pad = NULL;
  GST_OBJECT_UNLOCK (self);
  gst_pad_set_active (pad, FALSE);
  gst_element_remove_pad (element, pad);
}

static void
stop (GstTvpDemux *self)
{
  g_autoptr (GstPad) scaled = gst_tvp_demux_get_scaled_pad (self);

  gst_tvp_stream_stop (self);
  g_clear_pointer (&self->stripped, gst_tvp_stripped_free);
  gst_clear_caps (&self->caps);
  gst_tvp_output_reset (self->output);
  if (scaled)
    gst_tvp_output_reset (gst_pad_get_element_private (scaled));

  GST_OBJECT_LOCK (self);
  g_clear_pointer (&self->index, tvp_index_free);
  self->latency = DEFAULT_LATENCY;
  self->seek_seqnum = GST_SEQNUM_INVALID;
  GST_OBJECT_UNLOCK (self);
}

static GstStateChangeReturn
gst_tvp_demux_change_state (GstElement *element, GstStateChange transition)
{
  GstTvpDemux *self = GST_TVP_DEMUX (element);
  GstStateChangeReturn result;

  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    gst_tvp_stream_start (self);
  result = GST_ELEMENT_CLASS (gst_tvp_demux_parent_class)
               ->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY ||
      (transition == GST_STATE_CHANGE_READY_TO_PAUSED &&
          result == GST_STATE_CHANGE_FAILURE))
    stop (self);
  return result;
}

static void
gst_tvp_demux_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstTvpDemux *self = GST_TVP_DEMUX (object);
  g_autofree gchar *text = gst_tvp_value_to_text (value);

  GST_OBJECT_LOCK (self);
  if (id == PROP_QOS) {
    g_atomic_int_set (&self->qos, g_value_get_boolean (value));
  } else {
    tvp_settings_set (self->properties, pspec->name, text);
    g_atomic_int_set (&self->properties_changed, TRUE);
  }
  GST_OBJECT_UNLOCK (self);
}

static GstStructure *
make_stats (const GstTvpDemuxStats *stats)
{
  /* clang-format off */
  return gst_structure_new ("application/x-tvpdemux-stats",
      "frames", G_TYPE_UINT64, stats->frames,
      "corrupted-frames", G_TYPE_UINT64, stats->corrupted_frames,
      "corrected-codes", G_TYPE_UINT64, stats->framer.corrected_codes,
      "bridged-codes", G_TYPE_UINT64, stats->framer.bridged_codes,
      "concealed-lines", G_TYPE_UINT64, stats->concealed_lines,
      "resyncs", G_TYPE_UINT64, stats->framer.resyncs, NULL);
  /* clang-format on */
}

static void
gst_tvp_demux_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstTvpDemux *self = GST_TVP_DEMUX (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_STATS)
    g_value_take_boxed (value, make_stats (&self->stats));
  else if (id == PROP_QOS)
    g_value_set_boolean (value, self->qos);
  else
    gst_tvp_value_from_text (
        value, pspec, tvp_settings_get (self->properties, pspec->name));
  GST_OBJECT_UNLOCK (self);
}

static void
gst_tvp_demux_finalize (GObject *object)
{
  tvp_settings_free (GST_TVP_DEMUX (object)->properties);
  G_OBJECT_CLASS (gst_tvp_demux_parent_class)->finalize (object);
}

static void
gst_tvp_demux_class_init (GstTvpDemuxClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (
      gst_tvp_demux_debug, "tvpdemux", 0, "BT.656 demuxer");

  object_class->set_property = gst_tvp_demux_set_property;
  object_class->get_property = gst_tvp_demux_get_property;
  object_class->finalize = gst_tvp_demux_finalize;
  element_class->change_state = gst_tvp_demux_change_state;
  element_class->request_new_pad = gst_tvp_demux_request_new_pad;
  element_class->release_pad = gst_tvp_demux_release_pad;

  g_object_class_install_property (object_class, PROP_STATS,
      g_param_spec_boxed ("stats", "Statistics",
          "Counts of frames, corrected codes, concealed lines and resyncs",
          GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
  g_object_class_install_property (object_class, PROP_QOS,
      g_param_spec_boolean ("qos", "QoS",
          "Skip frames that downstream would drop as late", TRUE,
          G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
              GST_PARAM_MUTABLE_PLAYING));
  for (guint i = 0; gst_tvp_description_fields[i]; i++)
    g_object_class_install_property (object_class, PROP_FIRST_FIELD + i,
        gst_tvp_field_param_spec (gst_tvp_description_fields[i]));

  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);
  gst_element_class_add_static_pad_template (element_class, &scaled_template);
  gst_element_class_set_static_metadata (element_class, "BT.656 demuxer",
      "Codec/Demuxer/Video",
      "Turns a BT.656 stream into video frames with their VBI data",
      GST_TVP_AUTHOR);
}

static void
gst_tvp_demux_init (GstTvpDemux *self)
{
  self->properties = tvp_settings_new ();
  self->qos = TRUE;
  self->latency = DEFAULT_LATENCY;

  self->sinkpad = gst_pad_new_from_static_template (&sink_template, "sink");
  gst_pad_set_chain_function (self->sinkpad, gst_tvp_demux_chain);
  gst_pad_set_event_function (self->sinkpad, gst_tvp_demux_sink_event);
  gst_pad_set_query_function (self->sinkpad, gst_tvp_demux_sink_query);
  gst_pad_set_activate_function (self->sinkpad, gst_tvp_seek_activate);
  gst_pad_set_activatemode_function (self->sinkpad, gst_tvp_seek_activate_mode);
  gst_element_add_pad (GST_ELEMENT (self), self->sinkpad);

  self->srcpad = new_src_pad (self, &src_template);
  self->output = gst_pad_get_element_private (self->srcpad);
  gst_element_add_pad (GST_ELEMENT (self), self->srcpad);
}
