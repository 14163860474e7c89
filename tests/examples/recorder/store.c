/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "store.h"

#include "report.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define NAME_PATTERN "^ch(\\d\\d)-(\\d{8,18})-\\d{8}T\\d{6}Z\\.ts\\z"

typedef struct
{
  guint64 serial;
  gchar *name;
} Segment;

struct Store
{
  gchar *folder;
  gint fd; /* of the folder; it holds the lock */
  guint keep;
  GQueue segments[MAX_CHANNELS]; /* oldest first */
};

static void
add_segment (GQueue *segments, guint64 serial, const gchar *name)
{
  Segment *segment = g_new (Segment, 1);

  *segment = (Segment){ serial, g_strdup (name) };
  g_queue_push_tail (segments, segment);
}

static void
free_segment (gpointer data)
{
  Segment *segment = data;

  g_free (segment->name);
  g_free (segment);
}

static gint
compare_segments (gconstpointer a, gconstpointer b, gpointer data)
{
  const Segment *one = a, *other = b;

  return (one->serial > other->serial) - (one->serial < other->serial);
}

static guint64
matched_number (const GMatchInfo *match, gint group)
{
  g_autofree gchar *digits = g_match_info_fetch (match, group);

  return g_ascii_strtoull (digits, NULL, 10);
}

/* A kill or a full disk can leave an empty segment, which must not take the
 * place of one with video in it. */
static gboolean
delete_if_empty (Store *store, const gchar *name)
{
  struct stat info;

  return fstatat (store->fd, name, &info, AT_SYMLINK_NOFOLLOW) == 0 &&
      info.st_size == 0 && unlinkat (store->fd, name, 0) == 0;
}

static gboolean
find_segments (Store *store, GError **error)
{
  g_autoptr (GRegex) pattern = g_regex_new (NAME_PATTERN, G_REGEX_RAW, 0, NULL);
  g_autoptr (GDir) dir = g_dir_open (store->folder, 0, error);
  const gchar *name;

  while (dir && (name = g_dir_read_name (dir))) {
    g_autoptr (GMatchInfo) match = NULL;
    guint64 channel = g_regex_match (pattern, name, 0, &match)
        ? matched_number (match, 1)
        : 0;

    if (channel >= 1 && channel <= MAX_CHANNELS &&
        !delete_if_empty (store, name))
      add_segment (
          &store->segments[channel - 1], matched_number (match, 2), name);
  }
  for (guint i = 0; i < MAX_CHANNELS; i++)
    g_queue_sort (&store->segments[i], compare_segments, NULL);
  return dir != NULL;
}

Store *
store_open (const gchar *folder, guint keep, GError **error)
{
  g_autoptr (Store) store = g_new (Store, 1);

  *store = (Store){ g_strdup (folder), -1, keep };
  if (g_mkdir_with_parents (folder, 0777) == 0 && access (folder, W_OK) == 0)
    store->fd = open (folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (store->fd < 0) {
    g_set_error (error, RECORDER_ERROR, 0,
        "Cannot record to %s: %s; name a folder that this user can write to",
        folder, g_strerror (errno));
    return NULL;
  }

  /* A file system that has no locks is used without one. */
  if (flock (store->fd, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK) {
    g_set_error (error, RECORDER_ERROR, 0,
        "Another recorder is using %s; stop it, or name another folder",
        folder);
    return NULL;
  }
  return find_segments (store, error) ? g_steal_pointer (&store) : NULL;
}

void
store_close (Store *store)
{
  for (guint i = 0; i < MAX_CHANNELS; i++)
    g_queue_clear_full (&store->segments[i], free_segment);
  if (store->fd >= 0)
    close (store->fd);
  g_free (store->folder);
  g_free (store);
}

gchar *
store_next_segment (Store *store, guint channel)
{
  GQueue *segments = &store->segments[channel - 1];
  const Segment *last = g_queue_peek_tail (segments);
  guint64 serial = last ? last->serial + 1 : 1;
  g_autoptr (GDateTime) now = g_date_time_new_now_utc ();
  g_autofree gchar *time = g_date_time_format (now, "%Y%m%dT%H%M%SZ");
  g_autofree gchar *name = g_strdup_printf (
      "ch%02u-%08" G_GUINT64_FORMAT "-%s.ts", channel, serial, time);

  add_segment (segments, serial, name);
  while (segments->length > store->keep) {
    Segment *oldest = g_queue_pop_head (segments);

    if (unlinkat (store->fd, oldest->name, 0) < 0 && errno != ENOENT)
      report_problem ("Cannot delete %s in %s: %s", oldest->name, store->folder,
          g_strerror (errno));
    free_segment (oldest);
  }
  return g_build_filename (store->folder, name, NULL);
}
