/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvp-recorder: a surveillance recorder. This file has its options, and its
 * life from start to exit. */

#include "console.h"
#include "mosaic.h"
#include "report.h"

#include <glib-unix.h>
#include <locale.h>
#include <stdlib.h>

#define EXIT_USAGE 2
#define STOP_SECONDS 30

#define MAX_SEGMENT_SECONDS (24 * 60 * 60)
#define MAX_KEEP 1000000
#define MAX_BITRATE 100000

#define SUMMARY \
  "Records up to 16 channels to rolling H.264 segments, with captions.\n" \
  "Each CHANNEL is one argument of tvpsrc properties:\n\n" \
  "  tvp-recorder --window video device=sim:ntsc \\\n" \
  "      'device=/dev/video0 i2c-device=/dev/i2c-1'"
#define DESCRIPTION \
  "A line on standard input, as \"1 brightness=140\", sets properties of a\n" \
  "running channel. Ctrl-C finishes the files and exits."

typedef struct
{
  Encoding encoding;
  gint keep;
  gboolean window;
  gchar *snapshot;
  GStrv arguments; /* the folder, then the channels */
} Options;

typedef struct
{
  GMainLoop *loop;
  GPtrArray *channels;
  guint running;
  gboolean stopping;
  gint status;
} Recorder;

static gboolean
check_range (const gchar *name, gint value, gint min, gint max, GError **error)
{
  if (value >= min && value <= max)
    return TRUE;
  g_set_error (error, RECORDER_ERROR, 0, "%s must be from %d to %d, not %d",
      name, min, max, value);
  return FALSE;
}

static gboolean
parse_options (Options *options, gint argc, gchar **argv, GError **error)
{
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  Encoding *encoding = &options->encoding;
  const GOptionEntry entries[] = {
    { "segment", 's', 0, G_OPTION_ARG_INT, &encoding->segment_seconds,
        "Greatest length of a segment (60)", "SECONDS" },
    { "keep", 'k', 0, G_OPTION_ARG_INT, &options->keep,
        "Segments to keep of each channel, with the open one (60)", "COUNT" },
    { "bitrate", 'b', 0, G_OPTION_ARG_INT, &encoding->bitrate,
        "Of each channel (2000)", "KBIT/S" },
    { "preset", 0, 0, G_OPTION_ARG_STRING, &encoding->preset,
        "x264's speed preset (superfast)", "NAME" },
    { "window", 'w', 0, G_OPTION_ARG_NONE, &options->window,
        "Show the mosaic in a window" },
    { "snapshot", 0, 0, G_OPTION_ARG_FILENAME, &options->snapshot,
        "Write the mosaic to a JPEG file each second", "FILE" },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY,
        &options->arguments, NULL, "FOLDER CHANNEL..." },
    { NULL },
  };

  *options =
      (Options){ { .segment_seconds = 60, .bitrate = 2000 }, .keep = 60 };
  g_option_context_set_summary (context, SUMMARY);
  g_option_context_set_description (context, DESCRIPTION);
  g_option_context_add_main_entries (context, entries, NULL);
  if (!g_option_context_parse (context, &argc, &argv, error))
    return FALSE;
  if (!encoding->preset)
    encoding->preset = g_strdup ("superfast");
  if (!options->arguments || !options->arguments[1]) {
    g_set_error (error, RECORDER_ERROR, 0,
        "Give a folder and at least one channel; see --help");
    return FALSE;
  }

  /* With no display, autovideosink goes on to sinks that can crash. */
  if (options->window && !g_getenv ("DISPLAY") &&
      !g_getenv ("WAYLAND_DISPLAY")) {
    g_set_error (error, RECORDER_ERROR, 0,
        "--window needs DISPLAY or WAYLAND_DISPLAY; try --snapshot=FILE");
    return FALSE;
  }

  /* With one segment, each new one would leave nothing recorded. */
  return check_range ("--keep", options->keep, 2, MAX_KEEP, error) &&
      check_range ("--segment", encoding->segment_seconds, 1,
          MAX_SEGMENT_SECONDS, error) &&
      check_range ("--bitrate", encoding->bitrate, 1, MAX_BITRATE, error) &&
      check_range ("The number of channels",
          g_strv_length (options->arguments + 1), 1, MAX_CHANNELS, error);
}

static void
clear_options (Options *options)
{
  g_free (options->encoding.preset);
  g_free (options->snapshot);
  g_strfreev (options->arguments);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, clear_options)

static GPtrArray *
make_channels (const Options *options, GError **error)
{
  g_autoptr (GPtrArray) channels =
      g_ptr_array_new_with_free_func ((GDestroyNotify) channel_free);

  for (guint number = 1; options->arguments[number]; number++) {
    Channel *channel = channel_new (
        number, options->arguments[number], &options->encoding, error);

    if (!channel)
      return NULL;
    g_ptr_array_add (channels, channel);
  }
  return g_steal_pointer (&channels);
}

static gboolean
give_up (gpointer data)
{
  Recorder *self = data;

  report_problem (
      "%u channels did not finish; their last seconds are lost", self->running);
  self->status = EXIT_FAILURE;
  g_main_loop_quit (self->loop);
  return G_SOURCE_REMOVE;
}

static gboolean
stop (gpointer data)
{
  Recorder *self = data;

  if (!self->stopping) {
    self->stopping = TRUE;
    g_timeout_add_seconds (STOP_SECONDS, give_up, self);
    for (guint i = 0; i < self->channels->len; i++)
      channel_stop (self->channels->pdata[i]);
  }
  return G_SOURCE_CONTINUE;
}

static void
on_channel_ended (const GError *error, gpointer data)
{
  Recorder *self = data;

  if (--self->running == 0)
    g_main_loop_quit (self->loop);
  if (error) {
    report_problem ("%s", error->message);
    self->status = EXIT_FAILURE;
    stop (self);
  }
}

static gint
record (GPtrArray *channels, Store *store)
{
  g_autoptr (GMainLoop) loop = g_main_loop_new (NULL, FALSE);
  Recorder self = { loop, channels, channels->len, FALSE, EXIT_SUCCESS };

  g_unix_signal_add (SIGINT, stop, &self);
  g_unix_signal_add (SIGTERM, stop, &self);
  console_watch (channels);
  for (guint i = 0; i < channels->len; i++)
    channel_start (channels->pdata[i], store, on_channel_ended, &self);
  g_main_loop_run (loop);
  return self.status;
}

int
main (int argc, char **argv)
{
  /* These are freed from last to first, and each may use those before it. */
  g_autoptr (GError) error = NULL;
  g_auto (Options) options = { 0 };
  g_autoptr (Store) store = NULL;
  g_autoptr (GPtrArray) channels = NULL;
  g_autoptr (Mosaic) window = NULL, snapshot = NULL;

  /* A closed log, a file size limit and reading the terminal from the
   * background become failed calls, rather than the end of the recording. */
  signal (SIGPIPE, SIG_IGN);
  signal (SIGXFSZ, SIG_IGN);
  signal (SIGTTIN, SIG_IGN);

  setlocale (LC_ALL, "");
  gst_init (NULL, NULL);
  if (!parse_options (&options, argc, argv, &error) ||
      !(channels = make_channels (&options, &error))) {
    report_problem ("%s", error->message);
    return EXIT_USAGE;
  }

  store = store_open (options.arguments[0], options.keep, &error);
  if (!error && options.window)
    window = mosaic_new (channels, NULL, &error);
  if (!error && options.snapshot)
    snapshot = mosaic_new (channels, options.snapshot, &error);
  if (error) {
    report_problem ("%s", error->message);
    return EXIT_FAILURE;
  }
  return record (channels, store);
}
