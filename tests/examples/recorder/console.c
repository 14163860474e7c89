/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "console.h"

#include "channel.h"
#include "report.h"

#include <glib-unix.h>
#include <unistd.h>

#define MAX_LINE 1024

typedef struct
{
  GPtrArray *channels;
  gchar line[MAX_LINE + 1];
  gsize length; /* goes on counting past MAX_LINE */
} Console;

static void
run_command (GPtrArray *channels, const gchar *line)
{
  g_autoptr (GError) error = NULL;
  gchar *settings;
  guint64 number = g_ascii_strtoull (line, &settings, 10);

  if (number < 1 || number > channels->len || !g_ascii_isspace (*settings))
    report_problem ("\"%s\" is not a channel from 1 to %u and PROPERTY=VALUE",
        line, channels->len);
  else if (!channel_set (channels->pdata[number - 1], settings, &error))
    report_problem ("channel %u: %s", (guint) number, error->message);
  else
    report_event ("channel %u: set%s", (guint) number, settings);
}

static void
end_line (Console *self)
{
  self->line[MIN (self->length, MAX_LINE)] = '\0';
  if (self->length > MAX_LINE)
    report_problem ("A command is longer than %d bytes", MAX_LINE);
  else if (*g_strstrip (self->line))
    run_command (self->channels, self->line);
  self->length = 0;
}

static gboolean
read_input (gint fd, GIOCondition condition, gpointer data)
{
  Console *self = data;
  gchar bytes[MAX_LINE];
  gssize size = read (fd, bytes, sizeof bytes);

  if (size < 0 && (errno == EINTR || errno == EAGAIN))
    return G_SOURCE_CONTINUE;
  if (size <= 0) {
    end_line (self);
    return G_SOURCE_REMOVE;
  }

  for (gssize i = 0; i < size; i++) {
    if (bytes[i] == '\n')
      end_line (self);
    else
      self->line[MIN (self->length, MAX_LINE)] = bytes[i];
    self->length += bytes[i] != '\n';
  }
  return G_SOURCE_CONTINUE;
}

void
console_watch (GPtrArray *channels)
{
  Console *self = g_new0 (Console, 1);

  self->channels = channels;
  g_unix_fd_add_full (G_PRIORITY_LOW, STDIN_FILENO, G_IO_IN | G_IO_HUP,
      read_input, self, g_free);
}
