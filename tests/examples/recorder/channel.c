/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "channel.h"

#include "report.h"
#include "settings.h"

#define RETRY_SECONDS 2

/* MPEG-TS has no index to finish, so a file that is cut short plays. What a
 * kill loses is the group of pictures that splitmuxsink is gathering: 25
 * frames, or a second. The queue rides out a slow disk. */
#define PIPELINE \
  "tvpdemux name=demux ! tvpvbiparse name=vbi ! " \
  "video/x-raw,format=I420 ! " \
  "queue max-size-buffers=25 max-size-bytes=0 max-size-time=0 ! " \
  "x264enc name=encoder tune=zerolatency threads=1 key-int-max=25 ! " \
  "video/x-h264,stream-format=byte-stream ! " \
  "splitmuxsink name=splitter muxer=mpegtsmux"

typedef enum
{
  CHANNEL_RECORDING,
  CHANNEL_FAILED, /* until the retry timer fires */
  CHANNEL_STOPPING,
  CHANNEL_ENDED,
} ChannelState;

struct Channel
{
  guint number;
  const Encoding *encoding;
  GstElement *src; /* goes from pipeline to pipeline, with its settings */
  GstElement *pipeline;
  GstElement *splitter, *sink; /* the pipeline owns them */
  Store *store;
  ChannelEnded ended;
  gpointer ended_data;

  /* The main thread's */
  ChannelState state;
  guint retry_timer;
  gboolean has_recorded;
  gchar *last_error;

  /* The encoding thread's */
  GstCaps *encoded_caps;

  GMutex lock;
  GstSample *picture; /* under the lock */
};

/* Takes over @picture, which may be NULL. */
static void
set_picture (Channel *self, GstSample *picture)
{
  g_mutex_lock (&self->lock);
  g_clear_pointer (&self->picture, gst_sample_unref);
  self->picture = picture;
  g_mutex_unlock (&self->lock);
}

GstSample *
channel_get_picture (Channel *self)
{
  GstSample *picture;

  g_mutex_lock (&self->lock);
  picture = self->picture ? gst_sample_ref (self->picture) : NULL;
  g_mutex_unlock (&self->lock);
  return picture;
}

static GstPadProbeReturn
keep_picture (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  set_picture (data,
      gst_sample_new (GST_PAD_PROBE_INFO_BUFFER (info), caps, NULL, NULL));
  return GST_PAD_PROBE_OK;
}

/* Few players follow a change of size within a file. x264enc starts afresh on
 * new caps, so the first frame with them is a key frame. */
static GstPadProbeReturn
split_on_new_caps (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Channel *self = data;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  if (self->encoded_caps && !gst_caps_is_equal (caps, self->encoded_caps)) {
    g_autoptr (GstEvent) event =
        gst_pad_get_sticky_event (pad, GST_EVENT_SEGMENT, 0);
    const GstSegment *segment;

    gst_event_parse_segment (event, &segment);
    g_signal_emit_by_name (self->splitter, "split-at-running-time",
        gst_segment_to_running_time (segment, GST_FORMAT_TIME,
            GST_BUFFER_PTS (GST_PAD_PROBE_INFO_BUFFER (info))));
  }
  gst_caps_replace (&self->encoded_caps, caps);
  return GST_PAD_PROBE_OK;
}

static gchar *
name_segment (GstElement *splitter, guint index, Channel *self)
{
  return store_next_segment (self->store, self->number);
}

/* The pipeline keeps the element alive. */
static GstElement *
find (Channel *self, const gchar *name)
{
  GstElement *element = gst_bin_get_by_name (GST_BIN (self->pipeline), name);

  gst_object_unref (element);
  return element;
}

static void
watch_output (Channel *self, const gchar *name, GstPadProbeCallback callback)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (find (self, name), "src");

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, callback, self, NULL);
}

static gboolean
set_encoding (Channel *self, GError **error)
{
  const Encoding *encoding = self->encoding;
  GstElement *encoder = find (self, "encoder");
  GParamSpec *pspec = g_object_class_find_property (
      G_OBJECT_GET_CLASS (encoder), "speed-preset");
  const GEnumValue *preset = g_enum_get_value_by_nick (
      G_PARAM_SPEC_ENUM (pspec)->enum_class, encoding->preset);

  if (!preset) {
    g_set_error (error, RECORDER_ERROR, 0,
        "--preset cannot be \"%s\"; see speed-preset in gst-inspect-1.0 "
        "x264enc",
        encoding->preset);
    return FALSE;
  }
  g_object_set (encoder, "speed-preset", preset->value, "bitrate",
      encoding->bitrate, NULL);

  self->sink = gst_element_factory_make ("filesink", NULL);
  gst_util_set_object_arg (G_OBJECT (self->sink), "buffer-mode", "unbuffered");
  g_object_set (self->splitter, "sink", self->sink, "max-size-time",
      (guint64) encoding->segment_seconds * GST_SECOND, NULL);
  return TRUE;
}

static gboolean handle_message (
    GstBus *bus, GstMessage *message, gpointer data);

static gboolean
build (Channel *self, GError **error)
{
  self->pipeline = gst_parse_launch_full (
      PIPELINE, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);
  if (!self->pipeline)
    return FALSE;
  gst_bin_add (GST_BIN (self->pipeline), self->src);
  gst_element_link (self->src, find (self, "demux"));
  self->splitter = find (self, "splitter");

  watch_output (self, "vbi", keep_picture);
  watch_output (self, "encoder", split_on_new_caps);
  g_signal_connect (
      self->splitter, "format-location", G_CALLBACK (name_segment), self);
  gst_bus_add_watch (GST_ELEMENT_BUS (self->pipeline), handle_message, self);
  return set_encoding (self, error);
}

static void
tear_down (Channel *self)
{
  g_clear_handle_id (&self->retry_timer, g_source_remove);
  if (self->pipeline) {
    gst_element_set_state (self->pipeline, GST_STATE_NULL);
    gst_bus_remove_watch (GST_ELEMENT_BUS (self->pipeline));
    gst_bin_remove (GST_BIN (self->pipeline), self->src);
    gst_clear_object (&self->pipeline);
  }
  gst_clear_caps (&self->encoded_caps);
  set_picture (self, NULL);
}

static void
end (Channel *self, const GError *error)
{
  tear_down (self);
  self->state = CHANNEL_ENDED;
  report_event ("channel %u: ended", self->number);
  self->ended (error, self->ended_data);
}

/* A failure to start is told on the bus, like any other. */
static void
play (Channel *self)
{
  self->state = CHANNEL_RECORDING;
  gst_element_set_state (self->pipeline, GST_STATE_PLAYING);
}

/* With a new pipeline: a splitmuxsink that is started again empties the last
 * file it wrote. */
static gboolean
retry (gpointer data)
{
  Channel *self = data;
  g_autoptr (GError) error = NULL;

  self->retry_timer = 0;
  tear_down (self);
  if (build (self, &error))
    play (self);
  else
    end (self, error);
  return G_SOURCE_REMOVE;
}

static void
handle_error (Channel *self, GstMessage *message)
{
  g_autoptr (GError) error = report_parse_message (message);
  gboolean write_failed = GST_MESSAGE_SRC (message) == GST_OBJECT (self->sink);

  g_prefix_error (&error, "channel %u: %s", self->number,
      write_failed ? "Cannot write a segment; check the folder, and free some "
                     "space or lower --keep: "
                   : "");
  if (write_failed ||
      (!self->has_recorded &&
          g_error_matches (
              error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS))) {
    end (self, error);
    return;
  }
  if (self->state == CHANNEL_FAILED)
    return;

  if (self->state == CHANNEL_STOPPING) {
    report_problem ("%s", error->message);
    end (self, NULL);
    return;
  }

  if (g_strcmp0 (error->message, self->last_error) != 0)
    report_problem (
        "%s Trying again every %d s.", error->message, RETRY_SECONDS);
  g_free (self->last_error);
  self->last_error = g_strdup (error->message);

  /* Meanwhile the EOS that follows an error finishes the segment. */
  self->state = CHANNEL_FAILED;
  self->retry_timer = g_timeout_add (RETRY_SECONDS * 1000, retry, self);
}

static void
handle_element_message (Channel *self, const GstStructure *structure)
{
  if (gst_structure_has_name (structure, "splitmuxsink-fragment-opened")) {
    self->has_recorded = TRUE;
    g_clear_pointer (&self->last_error, g_free);
    report_event ("channel %u: recording %s", self->number,
        gst_structure_get_string (structure, "location"));
  } else if (gst_structure_has_name (structure, "tvp-status")) {
    const gchar *standard = gst_structure_get_string (structure, "standard");
    gboolean locked = FALSE;

    gst_structure_get_boolean (structure, "locked", &locked);
    if (locked && standard)
      report_event ("channel %u: locked to %s", self->number, standard);
  }
}

static gboolean
handle_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Channel *self = data;
  g_autoptr (GError) notice = NULL;

  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_ERROR:
      handle_error (self, message);
      break;
    case GST_MESSAGE_WARNING:
    case GST_MESSAGE_INFO:
      notice = report_parse_message (message);
      report_event ("channel %u: %s", self->number, notice->message);
      break;
    case GST_MESSAGE_ELEMENT:
      handle_element_message (self, gst_message_get_structure (message));
      break;
    case GST_MESSAGE_EOS:
      if (self->state != CHANNEL_FAILED)
        end (self, NULL);
      break;
    default:
      break;
  }
  return G_SOURCE_CONTINUE;
}

Channel *
channel_new (guint number, const gchar *settings, const Encoding *encoding,
    GError **error)
{
  Channel *self = g_new0 (Channel, 1);

  self->number = number;
  g_mutex_init (&self->lock);
  self->encoding = encoding;
  self->src = gst_parse_launch ("tvpsrc", error);
  if (self->src) {
    gst_object_ref_sink (self->src);
    if (!settings_apply (self->src, settings, FALSE, error))
      g_prefix_error (error, "channel %u: ", number);
    else if (build (self, error))
      return self;
  }
  channel_free (self);
  return NULL;
}

void
channel_free (Channel *self)
{
  tear_down (self);
  gst_clear_object (&self->src);
  g_mutex_clear (&self->lock);
  g_free (self->last_error);
  g_free (self);
}

void
channel_start (Channel *self, Store *store, ChannelEnded ended, gpointer data)
{
  self->store = store;
  self->ended = ended;
  self->ended_data = data;
  play (self);
}

void
channel_stop (Channel *self)
{
  g_autoptr (GstSample) picture = channel_get_picture (self);

  if (self->state == CHANNEL_RECORDING && picture) {
    self->state = CHANNEL_STOPPING;
    gst_element_send_event (self->src, gst_event_new_eos ());
  } else if (self->state == CHANNEL_RECORDING ||
      self->state == CHANNEL_FAILED) {
    end (self, NULL);
  }
}

gboolean
channel_set (Channel *self, const gchar *settings, GError **error)
{
  return settings_apply (self->src, settings, TRUE, error);
}
