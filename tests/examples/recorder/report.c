/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "report.h"

#include <stdio.h>
#include <string.h>

static void
write_line (FILE *stream, const gchar *prefix, const gchar *text)
{
  g_autofree gchar *valid = g_utf8_make_valid (text, -1);
  g_autoptr (GString) line = g_string_new (prefix);

  for (const gchar *at = valid; *at; at = g_utf8_next_char (at)) {
    if (g_unichar_isprint (g_utf8_get_char (at)))
      g_string_append_len (line, at, g_utf8_next_char (at) - at);
    else
      g_string_append_printf (line, "\\u%04x", g_utf8_get_char (at));
  }
  fprintf (stream, "%s\n", line->str);
  fflush (stream);
}

void
report_event (const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  write_line (stdout, "", text);
}

void
report_problem (const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  va_list arguments;

  va_start (arguments, format);
  text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  write_line (stderr, "tvp-recorder: ", text);
}

GError *
report_parse_message (GstMessage *message)
{
  g_autoptr (GError) error = NULL;
  g_autofree gchar *debug = NULL;
  const gchar *cause;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    gst_message_parse_error (message, &error, &debug);
  else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING)
    gst_message_parse_warning (message, &error, &debug);
  else
    gst_message_parse_info (message, &error, &debug);

  /* The first line of the debug text is a place in the source code. */
  cause = debug ? strchr (debug, '\n') : NULL;
  if (!cause)
    return g_steal_pointer (&error);
  return g_error_new (
      error->domain, error->code, "%s (%s)", error->message, cause + 1);
}
