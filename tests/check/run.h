/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a pipeline and keeps what came of it. */

#pragma once

#include <gst/check/gstcheck.h>
#include <gst/video/video.h>

typedef struct
{
  GstElement *pipeline;
  GstPad *input; /* in front of the element named "in", if there is one */

  GMutex lock;
  GHashTable
      *samples; /* a GPtrArray of GstSamples for each fakesink, by name */
  GPtrArray *messages;
} Run;

/* @description is a launch line. Its fakesinks need no properties but a name;
 * one without is "out". With an element named "in" it is PLAYING, else
 * READY. */
G_GNUC_PRINTF (1, 2)
Run *run_new (const gchar *description, ...);
void run_free (Run *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Run, run_free)

/* Sends the events before the first buffer: @caps may be NULL. */
void run_open (Run *self, const gchar *caps, GstFormat format);
GstFlowReturn run_push (Run *self, const guint8 *data, gsize size);
void run_close (Run *self);

/* All three, in pieces of @chunk bytes, through "tvpdemux name=in @rest". */
Run *run_demux (const gchar *rest, const GByteArray *stream, gsize chunk);

/* Plays until EOS or an error. */
void run_to_end (Run *self);

/* Waits, for at most a minute, until @sink has @count buffers. */
void run_wait (Run *self, const gchar *sink, guint count);

guint run_count (Run *self, const gchar *sink);
GstSample *run_sample (Run *self, const gchar *sink, guint index);
GstBuffer *run_buffer (Run *self, guint index); /* of "out" */
void run_forget (Run *self, const gchar *sink);

/* All of a sink's bytes. */
GByteArray *run_bytes (Run *self, const gchar *sink);

/* The text of each error, warning or info message, a line each. */
gchar *run_texts (Run *self, GstMessageType type);

/* The values of a field in the element messages of a name, joined by "|". */
gchar *run_fields (Run *self, const gchar *name, const gchar *field);

/* The element is only borrowed. */
GstElement *run_element (Run *self, const gchar *name);
guint64 run_stat (Run *self, const gchar *element, const gchar *name);

#define assert_matches(text, pattern) \
  G_STMT_START \
  { \
    g_autofree gchar *text_ = (text); \
    fail_unless (text_ &&g_pattern_match_simple (pattern, text_), \
        "\"%s\" does not match \"%s\"", text_, pattern); \
  } \
  G_STMT_END

void assert_caps (GstSample *sample, const gchar *subset_of);

/* Returns the path of a new file, which the caller removes. */
gchar *write_temporary (const guint8 *data, gsize size);

/* Turns off ASan's leak check for this test. GStreamer's leak tracer stays. */
void excuse_foreign_leaks (void);

#define TEST_MAIN(...) \
  int main (int argc, char **argv) \
  { \
    const TestEntry tests[] = { __VA_ARGS__, { 0 } }; \
    return run_tests (argc, argv, tests); \
  }

typedef struct
{
  const gchar *name;
  TFun function;
  gint rounds;
} TestEntry;

#define ONCE(test) \
  { \
#test, test, 1 \
  }
#define ROUNDS(test, count) \
  { \
#test, test, count \
  }

/* Prints TAP. GST_CHECKS picks tests by name. */
int run_tests (int argc, char **argv, const TestEntry *tests);
