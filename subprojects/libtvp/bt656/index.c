/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bt656/index.h"

struct _TvpIndex
{
  GArray *entries;
  TvpIndexEntry last;
};

TvpIndex *
tvp_index_new (void)
{
  TvpIndex *self = g_new0 (TvpIndex, 1);

  self->entries = g_array_new (FALSE, FALSE, sizeof (TvpIndexEntry));
  return self;
}

void
tvp_index_free (TvpIndex *self)
{
  g_array_unref (self->entries);
  g_free (self);
}

static TvpIndexEntry
step (TvpIndexEntry entry, gint64 frames)
{
  entry.offset += frames * entry.size;
  entry.time += tvp_format_duration (&entry.format, frames);
  return entry;
}

/* The last entry whose gint64 at @member is at most @value, else the first. */
static const TvpIndexEntry *
find_entry (const TvpIndex *self, glong member, gint64 value)
{
  const TvpIndexEntry *entries =
      &g_array_index (self->entries, TvpIndexEntry, 0);
  guint low = 0, high = self->entries->len;

  while (high - low > 1) {
    guint middle = (low + high) / 2;

    if (G_STRUCT_MEMBER (gint64, &entries[middle], member) <= value)
      low = middle;
    else
      high = middle;
  }
  return &entries[low];
}

TvpIndexEntry
tvp_index_find_offset (const TvpIndex *self, gint64 offset)
{
  const TvpIndexEntry *entry = find_entry (self,
      G_STRUCT_OFFSET (TvpIndexEntry, offset), offset + self->last.size / 2);

  return step (
      *entry, MAX (offset - entry->offset + entry->size / 2, 0) / entry->size);
}

TvpIndexEntry
tvp_index_find_time (const TvpIndex *self, gint64 time)
{
  const TvpIndexEntry *entry =
      find_entry (self, G_STRUCT_OFFSET (TvpIndexEntry, time), time);
  gint64 period = tvp_format_duration (&entry->format, 1);
  gint64 elapsed = MAX (time - entry->time, 0);
  gint64 frames = elapsed / period;

  /* The period is rounded down, so this may be a frame too far. */
  while (tvp_format_duration (&entry->format, frames) > elapsed)
    frames--;
  return step (*entry, frames);
}

void
tvp_index_add (TvpIndex *self, const TvpFrame *frame, gint64 time)
{
  TvpIndexEntry entry = { frame->offset, frame->size, time, frame->format };
  gboolean predicted = FALSE;

  if (self->entries->len > 0) {
    TvpIndexEntry guess = tvp_index_find_offset (self, entry.offset);

    if (entry.offset <= self->last.offset || time <= self->last.time)
      return;
    /* After a seek, times may have been rounded differently. */
    predicted = guess.offset == entry.offset && ABS (guess.time - time) <= 1 &&
        tvp_format_equal (&guess.format, &entry.format);
  }
  if (!predicted)
    g_array_append_val (self->entries, entry);
  self->last = entry;
}

gboolean
tvp_index_last (const TvpIndex *self, TvpIndexEntry *entry)
{
  *entry = self->last;
  return self->entries->len > 0;
}

gint64
tvp_index_duration (const TvpIndex *self, gint64 size)
{
  /* A frame comes out once its picture has begun, which is a tenth of the way
   * in at the latest. */
  TvpIndexEntry entry =
      *find_entry (self, G_STRUCT_OFFSET (TvpIndexEntry, offset), G_MAXINT64);
  gint64 frames = (size - entry.offset + entry.size * 9 / 10) / entry.size;

  return step (entry, MAX (frames, 1)).time;
}
