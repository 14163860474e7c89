/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Embeds the pipeline, and prints each frame's metas and the tvp-* messages.
 *
 *   tvp-embed [DEVICE [FRAMES]]
 */

#include <gst/video/video.h>
#include <stdlib.h>

#define PIPELINE "tvpsrc name=src ! tvpdemux ! tvpvbiparse ! fakesink name=sink"
#define DEFAULT_FRAMES 60

/* In the streaming thread. A meta lives as long as its buffer. */
static GstPadProbeReturn
print_metas (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  GstBuffer *frame = GST_PAD_PROBE_INFO_BUFFER (info);
  GstVideoTimeCodeMeta *time = gst_buffer_get_video_time_code_meta (frame);
  GstVideoAFDMeta *afd = gst_buffer_get_video_afd_meta (frame);
  GstVideoCaptionMeta *captions = gst_buffer_get_video_caption_meta (frame);
  g_autoptr (GString) line = g_string_new ("frame");

  if (time)
    g_string_append_printf (line, " timecode=%02u:%02u:%02u:%02u",
        time->tc.hours, time->tc.minutes, time->tc.seconds, time->tc.frames);
  if (afd)
    g_string_append_printf (line, " afd=%d", afd->afd);
  if (captions) {
    g_string_append (line, " captions=");
    for (gsize i = 0; i < captions->size; i++)
      g_string_append_printf (line, "%02x", captions->data[i]);
  }
  g_print ("%s\n", line->str);
  return GST_PAD_PROBE_OK;
}

static void
print_problem (const GError *problem)
{
  g_printerr ("tvp-embed: %s\n", problem->message);
}

/* Prints messages until the stream ends; FALSE if it ends in an error. */
static gboolean
follow_bus (GstBus *bus)
{
  for (;;) {
    g_autoptr (GstMessage) message =
        gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE,
            GST_MESSAGE_ELEMENT | GST_MESSAGE_WARNING | GST_MESSAGE_ERROR |
                GST_MESSAGE_EOS);
    const GstStructure *structure = gst_message_get_structure (message);
    g_autoptr (GError) problem = NULL;
    g_autofree gchar *text = NULL;

    switch (GST_MESSAGE_TYPE (message)) {
      case GST_MESSAGE_EOS:
        return TRUE;
      case GST_MESSAGE_ERROR:
        gst_message_parse_error (message, &problem, NULL);
        print_problem (problem);
        return FALSE;
      case GST_MESSAGE_WARNING:
        gst_message_parse_warning (message, &problem, NULL);
        print_problem (problem);
        break;
      default:
        /* Serializing escapes whatever a broadcaster put in the strings. */
        text = gst_structure_to_string (structure);
        if (g_str_has_prefix (text, "tvp-"))
          g_print ("message %s\n", text);
        break;
    }
  }
}

int
main (int argc, char **argv)
{
  g_autoptr (GstElement) pipeline = NULL, src = NULL, sink = NULL;
  g_autoptr (GError) error = NULL;
  g_autoptr (GstPad) pad = NULL;
  guint64 frames = DEFAULT_FRAMES;
  gboolean ok;

  gst_init (&argc, &argv);
  if (argc > 3 ||
      (argc == 3 &&
          !g_ascii_string_to_unsigned (
              argv[2], 10, 1, G_MAXINT, &frames, NULL))) {
    g_printerr ("Usage: tvp-embed [DEVICE [FRAMES]]\n");
    return 2;
  }

  pipeline = gst_parse_launch (PIPELINE, &error);
  if (error) {
    print_problem (error);
    return EXIT_FAILURE;
  }
  src = gst_bin_get_by_name (GST_BIN (pipeline), "src");
  g_object_set (src, "device", argc > 1 ? argv[1] : "sim:ntsc", "num-buffers",
      (gint) frames, NULL);
  sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  pad = gst_element_get_static_pad (sink, "sink");
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, print_metas, NULL, NULL);

  /* A failure to start is told on the bus too. */
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  ok = follow_bus (GST_ELEMENT_BUS (pipeline));
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
