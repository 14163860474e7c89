/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvp-watch REFERENCE PIPELINE...
 *
 * Plays a pipeline that has a tvpsrc named "src" and a fakesink named "sink",
 * and prints a line for each message, and for the caps and each buffer at the
 * sink. A buffer is looked up among the frames in the file REFERENCE.
 *
 * Commands on standard input: NAME=VALUE sets a property of the source, "stats"
 * prints that one, "hold" keeps every buffer from then on, "release" lets them
 * go, and "stop" ends the pipeline. */

#include <gst/video/video.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct
{
  GstBuffer *buffer;
  gint frame;
} Held;

typedef struct
{
  GMappedFile *reference;
  GstClockTime last_pts;

  GMutex lock;
  GArray *held; /* NULL unless buffers are being held */
} Watch;

/* The number of the reference frame that equals the buffer, or -1. */
static gint
find_frame (const Watch *self, GstBuffer *buffer)
{
  const gchar *frames = g_mapped_file_get_contents (self->reference);
  gsize size = gst_buffer_get_size (buffer);
  gsize count = size ? g_mapped_file_get_length (self->reference) / size : 0;

  for (gsize i = 0; i < count; i++) {
    if (gst_buffer_memcmp (buffer, 0, frames + i * size, size) == 0)
      return (gint) i;
  }
  return -1;
}

/* Whether the data lies in a mapping of a V4L2 node. */
static gboolean
is_drivers_memory (GstBuffer *buffer)
{
  FILE *maps = fopen ("/proc/self/maps", "re");
  gboolean found = FALSE;
  gchar line[512];
  GstMapInfo map;

  g_assert_nonnull (maps);
  gst_buffer_map (buffer, &map, GST_MAP_READ);
  while (!found && fgets (line, sizeof line, maps)) {
    gchar *end;

    found = strstr (line, "/dev/video") &&
        (guintptr) map.data >= strtoull (line, &end, 16) &&
        (guintptr) map.data < strtoull (end + 1, NULL, 16);
  }
  gst_buffer_unmap (buffer, &map);
  (void) fclose (maps);
  return found;
}

static gchar *
describe_flags (GstBuffer *buffer)
{
  static const struct
  {
    guint flag;
    const gchar *name;
  } flags[] = {
    { GST_BUFFER_FLAG_DISCONT, "discont" },
    { GST_BUFFER_FLAG_GAP, "gap" },
    { GST_BUFFER_FLAG_CORRUPTED, "corrupted" },
    { GST_VIDEO_BUFFER_FLAG_INTERLACED, "interlaced" },
    { GST_VIDEO_BUFFER_FLAG_TFF, "tff" },
    { GST_VIDEO_BUFFER_FLAG_ONEFIELD, "onefield" },
  };
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (flags); i++) {
    if (GST_BUFFER_FLAG_IS_SET (buffer, flags[i].flag))
      g_string_append_printf (text, "%s,", flags[i].name);
  }
  return g_string_free (text, FALSE);
}

static void
on_buffer (Watch *self, GstBuffer *buffer)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);
  g_autofree gchar *flags = describe_flags (buffer);
  Held held = { buffer, find_frame (self, buffer) };
  GstClockTime pts = GST_BUFFER_PTS (buffer);

  /* "step" is the time since the last buffer in microseconds. */
  printf ("buffer frame=%d memory=%s step=%" G_GINT64_FORMAT " flags=%s\n",
      held.frame, is_drivers_memory (buffer) ? "driver" : "copy",
      GST_CLOCK_DIFF (self->last_pts, pts) / GST_USECOND, flags);
  self->last_pts = pts;

  if (self->held) {
    gst_buffer_ref (buffer);
    g_array_append_val (self->held, held);
  }
}

static GstPadProbeReturn
on_data (GstPad *pad, GstPadProbeInfo *info, gpointer self)
{
  if (GST_IS_BUFFER (info->data)) {
    on_buffer (self, info->data);
  } else if (GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS) {
    g_autofree gchar *text = NULL;
    GstCaps *caps;

    gst_event_parse_caps (info->data, &caps);
    text = gst_caps_to_string (caps);
    printf ("caps %s\n", text);
  }
  return GST_PAD_PROBE_OK;
}

static GstBusSyncReply
on_message (GstBus *bus, GstMessage *message, gpointer unused)
{
  const GstStructure *structure = gst_message_get_structure (message);
  const gchar *type = GST_MESSAGE_TYPE_NAME (message);
  g_autoptr (GError) error = NULL;
  g_autofree gchar *text = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ELEMENT)
    text = gst_structure_to_string (structure);
  else if (structure)
    gst_structure_get (structure, "gerror", G_TYPE_ERROR, &error, NULL);
  if (text || error)
    printf ("%s %s\n", type, text ? text : error->message);
  gst_message_unref (message);
  return GST_BUS_DROP;
}

static void
set_holding (Watch *self, gboolean holding)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);
  g_autoptr (GArray) old = g_steal_pointer (&self->held);
  guint changed = 0;

  for (guint i = 0; old && i < old->len; i++) {
    const Held *held = &g_array_index (old, Held, i);

    changed += find_frame (self, held->buffer) != held->frame;
    gst_buffer_unref (held->buffer);
  }
  if (old)
    printf ("released changed=%u\n", changed);
  if (holding) {
    self->held = g_array_new (FALSE, FALSE, sizeof (Held));
    printf ("holding\n");
  }
}

static void
print_stats (GstElement *source)
{
  g_autoptr (GstStructure) stats = NULL;
  g_autofree gchar *text = NULL;

  g_object_get (source, "stats", &stats, NULL);
  text = gst_structure_to_string (stats);
  printf ("stats %s\n", text);
}

static void
obey (Watch *self, GstElement *source)
{
  gchar line[256];

  while (fgets (line, sizeof line, stdin) &&
      !g_str_equal (g_strchomp (line), "stop")) {
    g_auto (GStrv) parts = g_strsplit (line, "=", 2);

    if (g_strv_length (parts) == 2)
      gst_util_set_object_arg (G_OBJECT (source), parts[0], parts[1]);
    else if (g_str_equal (line, "stats"))
      print_stats (source);
    else
      set_holding (self, g_str_equal (line, "hold"));
  }
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) pipeline = NULL, source = NULL, sink = NULL;
  g_autoptr (GstBus) bus = NULL;
  Watch self = { 0 };

  gst_init (&argc, &argv);
  (void) setvbuf (stdout, NULL, _IOLBF, 0);
  if (argc > 2 && (self.reference = g_mapped_file_new (argv[1], FALSE, &error)))
    pipeline = gst_parse_launchv ((const gchar **) argv + 2, &error);
  if (!pipeline || error) {
    g_printerr (
        "%s\n", error ? error->message : "tvp-watch REFERENCE PIPELINE...");
    return EXIT_FAILURE;
  }

  source = gst_bin_get_by_name (GST_BIN (pipeline), "src");
  sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  bus = gst_element_get_bus (pipeline);
  gst_pad_add_probe (sink->sinkpads->data, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM,
      on_data, &self, NULL);
  gst_bus_set_sync_handler (bus, on_message, NULL, NULL);

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  obey (&self, source);
  gst_element_set_state (pipeline, GST_STATE_NULL);

  /* Buffers that are still held must have outlived the capture. */
  set_holding (&self, FALSE);
  g_mapped_file_unref (self.reference);
  printf ("stopped\n");
  return EXIT_SUCCESS;
}
