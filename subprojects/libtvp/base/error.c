/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_SHOWN_CHARACTERS 200

G_DEFINE_QUARK (TvpError, tvp_error)

static gchar *
permission_cure (const gchar *path)
{
  struct group entry, *group = NULL;
  struct stat info;
  gchar buffer[4096];

  if (stat (path, &info) == 0 && info.st_gid != 0 && (info.st_mode & S_IRGRP) &&
      getgrgid_r (info.st_gid, &entry, buffer, sizeof buffer, &group) == 0 &&
      group)
    return g_strdup_printf (
        "add this user to the group \"%s\" and log in again", group->gr_name);
  return g_strdup ("give one of this user's groups access to it, for a device "
                   "with a udev rule");
}

void
tvp_set_open_error (
    GError **error, const gchar *path, gint number, const gchar *if_missing)
{
  g_autofree gchar *shown = tvp_printable (path);
  g_autofree gchar *cure = NULL;
  TvpError code = TVP_ERROR_IO;

  if (number == ENOENT || number == ENODEV || number == ENXIO) {
    code = TVP_ERROR_NOT_FOUND;
    cure = g_strdup (if_missing);
  } else if (number == EACCES || number == EPERM) {
    code = TVP_ERROR_PERMISSION;
    cure = permission_cure (path);
  } else if (number == EBUSY) {
    code = TVP_ERROR_BUSY;
    cure = g_strdup ("stop the program that is using it (fuser shows which)");
  }
  g_set_error (error, TVP_ERROR, code, "Cannot open %s: %s%s%s", shown,
      g_strerror (number), cure ? "; " : "", cure ? cure : "");
}

gchar *
tvp_printable (const gchar *text)
{
  g_autofree gchar *valid = g_utf8_make_valid (text, -1);
  GString *shown = g_string_new (NULL);
  const gchar *at = valid;

  for (guint n = 0; *at && n < MAX_SHOWN_CHARACTERS; n++) {
    gunichar character = g_utf8_get_char (at);

    if (g_unichar_isprint (character))
      g_string_append_unichar (shown, character);
    else
      g_string_append_printf (shown, "\\u%04x", character);
    at = g_utf8_next_char (at);
  }
  if (*at)
    g_string_append (shown, "...");
  return g_string_free (shown, FALSE);
}

GBytes *
tvp_read_file (
    const gchar *path, const gchar *what, gsize limit, GError **error)
{
  g_autofree gchar *shown = tvp_printable (path);
  g_autofree guint8 *data = NULL;
  gsize size = 0;
  gssize got = 0;
  gint failure;

  /* Opening a FIFO that has no writer must not hang; reading a pipe may
   * wait. */
  gint fd = open (path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

  if (fd < 0) {
    tvp_set_open_error (error, path, errno, "check the path");
    return NULL;
  }
  fcntl (fd, F_SETFL, 0);

  data = g_malloc (limit + 1);
  while (size <= limit &&
      ((got = read (fd, data + size, limit + 1 - size)) > 0 ||
          (got < 0 && errno == EINTR)))
    size += MAX (got, 0);
  failure = got < 0 ? errno : 0;
  close (fd);

  if (failure)
    g_set_error (error, TVP_ERROR, TVP_ERROR_IO, "Cannot read the %s %s: %s",
        what, shown, g_strerror (failure));
  else if (size > limit)
    g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
        "%s is over %" G_GSIZE_FORMAT " bytes, more than any %s", shown, limit,
        what);
  else
    return g_bytes_new (data, size);
  return NULL;
}

gboolean
tvp_write_file (const gchar *path, const gchar *text, GError **error)
{
  g_autofree gchar *shown = tvp_printable (path);
  struct stat info;
  gboolean exists = lstat (path, &info) == 0, written;
  FILE *file;

  if (!exists || S_ISREG (info.st_mode))
    return g_file_set_contents_full (path, text, -1,
        G_FILE_SET_CONTENTS_CONSISTENT,
        exists ? (gint) (info.st_mode & 0777) : 0666, error);

  file = fopen (path, "we");
  written = file && fputs (text, file) >= 0;
  if (file && fclose (file) == 0 && written)
    return TRUE;
  g_set_error (error, TVP_ERROR, TVP_ERROR_IO, "Cannot write %s: %s", shown,
      g_strerror (errno));
  return FALSE;
}
