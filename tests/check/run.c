/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "run.h"

#include <glib/gstdio.h>

#define PATIENCE (60 * G_TIME_SPAN_SECOND)

static GstPadProbeReturn
keep_sample (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Run *self = data;
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);

  g_ptr_array_add (g_object_get_data (G_OBJECT (pad), "samples"),
      gst_sample_new (GST_PAD_PROBE_INFO_BUFFER (info), caps, NULL, NULL));
  return GST_PAD_PROBE_OK;
}

static void
watch_sink (const GValue *item, gpointer data)
{
  Run *self = data;
  GstElement *sink = g_value_get_object (item);
  g_autoptr (GstPad) pad = gst_element_get_static_pad (sink, "sink");
  const gchar *name = GST_OBJECT_NAME (sink);
  GPtrArray *samples;

  if (!g_str_equal (G_OBJECT_TYPE_NAME (sink), "GstFakeSink"))
    return;
  samples = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_sample_unref);
  g_hash_table_insert (self->samples,
      g_strdup (g_str_has_prefix (name, "fakesink") ? "out" : name), samples);
  g_object_set_data (G_OBJECT (pad), "samples", samples);
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, keep_sample, self, NULL);
  g_object_set (sink, "async", FALSE, "enable-last-sample", FALSE, NULL);
}

static GstBusSyncReply
keep_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Run *self = data;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);

  g_ptr_array_add (self->messages, message);
  return GST_BUS_DROP;
}

Run *
run_new (const gchar *description, ...)
{
  Run *self = g_new0 (Run, 1);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) first = NULL;
  g_autofree gchar *line = NULL;
  GstIterator *sinks;
  va_list arguments;

  va_start (arguments, description);
  line = g_strdup_vprintf (description, arguments);
  va_end (arguments);
  self->pipeline = gst_parse_launch (line, &error);
  fail_if (error, "%s: %s", line, error ? error->message : "");

  g_mutex_init (&self->lock);
  self->samples = g_hash_table_new_full (
      g_str_hash, g_str_equal, g_free, (GDestroyNotify) g_ptr_array_unref);
  self->messages =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_message_unref);
  gst_bus_set_sync_handler (
      GST_ELEMENT_BUS (self->pipeline), keep_message, self, NULL);
  sinks = gst_bin_iterate_sinks (GST_BIN (self->pipeline));
  gst_iterator_foreach (sinks, watch_sink, self);
  gst_iterator_free (sinks);

  if ((first = gst_bin_get_by_name (GST_BIN (self->pipeline), "in"))) {
    g_autoptr (GstPad) sinkpad = gst_element_get_static_pad (first, "sink");

    self->input = gst_object_ref_sink (gst_pad_new ("input", GST_PAD_SRC));
    gst_pad_set_active (self->input, TRUE);
    fail_unless (gst_pad_link (self->input, sinkpad) == GST_PAD_LINK_OK);
  }
  gst_element_set_state (
      self->pipeline, self->input ? GST_STATE_PLAYING : GST_STATE_READY);
  return self;
}

void
run_free (Run *self)
{
  gst_element_set_state (self->pipeline, GST_STATE_NULL);
  gst_bus_set_sync_handler (GST_ELEMENT_BUS (self->pipeline), NULL, NULL, NULL);
  g_ptr_array_unref (self->messages);
  g_hash_table_unref (self->samples);
  gst_object_unref (self->pipeline);
  gst_clear_object (&self->input);
  g_mutex_clear (&self->lock);
  g_free (self);
}

void
run_open (Run *self, const gchar *text, GstFormat format)
{
  g_autoptr (GstCaps) caps = text ? gst_caps_from_string (text) : NULL;
  GstSegment segment;

  gst_segment_init (&segment, format);
  gst_pad_push_event (self->input, gst_event_new_stream_start ("test"));
  if (caps)
    gst_pad_push_event (self->input, gst_event_new_caps (caps));
  gst_pad_push_event (self->input, gst_event_new_segment (&segment));
}

GstFlowReturn
run_push (Run *self, const guint8 *data, gsize size)
{
  return gst_pad_push (self->input, gst_buffer_new_memdup (data, size));
}

void
run_close (Run *self)
{
  gst_pad_push_event (self->input, gst_event_new_eos ());
}

Run *
run_demux (const gchar *rest, const GByteArray *stream, gsize chunk)
{
  Run *self = run_new ("tvpdemux name=in %s ! fakesink", rest);

  run_open (self, NULL, GST_FORMAT_BYTES);
  for (gsize at = 0; at < stream->len; at += chunk)
    fail_unless_equals_int (
        run_push (self, stream->data + at, MIN (chunk, stream->len - at)),
        GST_FLOW_OK);
  run_close (self);
  return self;
}

static gboolean
has_ended (Run *self)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);

  for (guint i = 0; i < self->messages->len; i++) {
    GstMessageType type = GST_MESSAGE_TYPE (self->messages->pdata[i]);

    if (type == GST_MESSAGE_EOS || type == GST_MESSAGE_ERROR ||
        type == GST_MESSAGE_SEGMENT_DONE)
      return TRUE;
  }
  return FALSE;
}

void
run_to_end (Run *self)
{
  gint64 deadline = g_get_monotonic_time () + 4 * PATIENCE;

  gst_element_set_state (self->pipeline, GST_STATE_PLAYING);
  while (!has_ended (self)) {
    fail_if (g_get_monotonic_time () > deadline, "the pipeline does not end");
    g_usleep (2000);
  }
}

void
run_wait (Run *self, const gchar *sink, guint count)
{
  gint64 deadline = g_get_monotonic_time () + PATIENCE;

  while (run_count (self, sink) < count) {
    fail_if (g_get_monotonic_time () > deadline, "%s does not get %u buffers",
        sink, count);
    g_usleep (2000);
  }
}

guint
run_count (Run *self, const gchar *sink)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);

  return ((GPtrArray *) g_hash_table_lookup (self->samples, sink))->len;
}

GstSample *
run_sample (Run *self, const gchar *sink, guint index)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);
  GPtrArray *samples = g_hash_table_lookup (self->samples, sink);

  g_assert_cmpuint (index, <, samples->len);
  return samples->pdata[index];
}

GstBuffer *
run_buffer (Run *self, guint index)
{
  return gst_sample_get_buffer (run_sample (self, "out", index));
}

void
run_forget (Run *self, const gchar *sink)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);

  g_ptr_array_set_size (g_hash_table_lookup (self->samples, sink), 0);
  g_ptr_array_set_size (self->messages, 0);
}

GByteArray *
run_bytes (Run *self, const gchar *sink)
{
  GByteArray *bytes = g_byte_array_new ();

  for (guint i = 0; i < run_count (self, sink); i++) {
    GstBuffer *buffer = gst_sample_get_buffer (run_sample (self, sink, i));
    guint start = bytes->len;

    g_byte_array_set_size (bytes, start + gst_buffer_get_size (buffer));
    if (bytes->len > start)
      gst_buffer_extract (buffer, 0, bytes->data + start, bytes->len - start);
  }
  return bytes;
}

gchar *
run_texts (Run *self, GstMessageType type)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);
  GString *texts = g_string_new (NULL);

  for (guint i = 0; i < self->messages->len; i++) {
    GstMessage *message = self->messages->pdata[i];
    g_autoptr (GError) error = NULL;

    if (GST_MESSAGE_TYPE (message) == type &&
        gst_structure_get (gst_message_get_structure (message), "gerror",
            G_TYPE_ERROR, &error, NULL))
      g_string_append_printf (
          texts, "%s%s", texts->len ? "\n" : "", error->message);
  }
  return g_string_free (texts, FALSE);
}

gchar *
run_fields (Run *self, const gchar *name, const gchar *field)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->lock);
  GString *texts = g_string_new (NULL);

  for (guint i = 0; i < self->messages->len; i++) {
    const GValue *value = gst_message_has_name (self->messages->pdata[i], name)
        ? gst_structure_get_value (
              gst_message_get_structure (self->messages->pdata[i]), field)
        : NULL;
    g_autofree gchar *text = NULL;

    if (value) {
      text = G_VALUE_HOLDS_STRING (value) ? g_value_dup_string (value)
                                          : gst_value_serialize (value);
      g_string_append_printf (texts, "%s%s", texts->len ? "|" : "", text);
    }
  }
  return g_string_free (texts, FALSE);
}

GstElement *
run_element (Run *self, const gchar *name)
{
  GstElement *element = gst_bin_get_by_name (GST_BIN (self->pipeline), name);

  gst_object_unref (element);
  return element;
}

guint64
run_stat (Run *self, const gchar *element, const gchar *name)
{
  g_autoptr (GstStructure) stats = NULL;
  guint64 value = 0;

  g_object_get (run_element (self, element), "stats", &stats, NULL);
  fail_unless (gst_structure_get_uint64 (stats, name, &value));
  return value;
}

void
assert_caps (GstSample *sample, const gchar *subset_of)
{
  g_autoptr (GstCaps) expected = gst_caps_from_string (subset_of);
  g_autofree gchar *actual = gst_caps_to_string (gst_sample_get_caps (sample));

  fail_unless (gst_caps_is_subset (gst_sample_get_caps (sample), expected),
      "%s is not %s", actual, subset_of);
}

gchar *
write_temporary (const guint8 *data, gsize size)
{
  gchar *path = NULL;

  g_close (g_file_open_tmp ("tvp-test-XXXXXX", &path, NULL), NULL);
  fail_unless (g_file_set_contents_full (
      path, (const gchar *) data, (gssize) size, 0, 0600, NULL));
  return path;
}

int
run_tests (int argc, char **argv, const TestEntry *tests)
{
  Suite *suite = suite_create (argv[0]);
  TCase *group = tcase_create ("general");
  SRunner *runner;
  gint failed;

  gst_check_init (&argc, &argv);
  tcase_set_timeout (group, 0);
  suite_add_tcase (suite, group);
  for (; tests->name; tests++)
    __gst_tcase_add_test (
        group, tests->function, tests->name, 0, 0, 0, tests->rounds);

  runner = srunner_create (suite);
  srunner_set_tap (runner, "-");
  srunner_run_all (runner, CK_SILENT);
  failed = srunner_ntests_failed (runner);
  srunner_free (runner);
  return failed > 0;
}
