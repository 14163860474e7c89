/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "bt656/bytequeue.h"

#include <string.h>

#define BLOCK_SIZE 65536

static TvpChunk *
chunk_at (TvpByteQueue *self, guint index)
{
  return &g_array_index (self->chunks, TvpChunk, index);
}

/* Reads come nearly in order, so the search starts from the last one. */
static const TvpChunk *
find_chunk (TvpByteQueue *self, gint64 offset)
{
  while (offset < chunk_at (self, self->cursor)->start)
    self->cursor--;
  while (offset >= chunk_at (self, self->cursor)->end)
    self->cursor++;
  return chunk_at (self, self->cursor);
}

void
tvp_byte_queue_init (TvpByteQueue *self, gint64 offset)
{
  *self = (TvpByteQueue){ .start = offset, .end = offset };
  self->chunks = g_array_new (FALSE, FALSE, sizeof (TvpChunk));
}

void
tvp_byte_queue_clear (TvpByteQueue *self)
{
  tvp_byte_queue_discard (self, self->end);
  g_clear_pointer (&self->chunks, g_array_unref);
  g_clear_pointer (&self->joined, g_bytes_unref);
}

void
tvp_byte_queue_push (TvpByteQueue *self, GBytes *bytes)
{
  gsize size;
  TvpChunk chunk = { bytes, g_bytes_get_data (bytes, &size), self->end, 0 };

  if (size == 0) {
    g_bytes_unref (bytes);
    return;
  }
  self->end += (gint64) size;
  chunk.end = self->end;
  g_array_append_val (self->chunks, chunk);
  self->room = 0;
}

void
tvp_byte_queue_append (TvpByteQueue *self, const guint8 *data, gsize size)
{
  while (size > 0) {
    TvpChunk *last;
    gsize part;

    if (self->room == 0 || self->start == self->end) {
      guint8 *block = g_malloc (BLOCK_SIZE);
      TvpChunk chunk = { g_bytes_new_take (block, BLOCK_SIZE), block, self->end,
        self->end };

      g_array_append_val (self->chunks, chunk);
      self->room = BLOCK_SIZE;
    }
    last = chunk_at (self, self->chunks->len - 1);
    part = MIN (size, self->room);
    memcpy ((guint8 *) last->data + BLOCK_SIZE - self->room, data, part);
    self->room -= part;
    self->end = last->end += (gint64) part;
    data += part;
    size -= part;
  }
}

void
tvp_byte_queue_discard (TvpByteQueue *self, gint64 offset)
{
  while (self->head < self->chunks->len &&
      chunk_at (self, self->head)->end <= offset) {
    TvpChunk *chunk = chunk_at (self, self->head++);

    self->start = chunk->end;
    g_bytes_unref (chunk->bytes);
  }
  self->cursor = MAX (self->cursor, self->head);

  /* Closing up only when half is dead keeps the cost per chunk constant. */
  if (self->head > self->chunks->len / 2) {
    g_array_remove_range (self->chunks, 0, self->head);
    self->cursor -= self->head;
    self->head = 0;
  }
}

static const guint8 *
join (TvpByteQueue *self, gint64 offset, gsize size)
{
  guint8 *data = g_malloc (size);

  for (gsize done = 0; done < size;) {
    gint64 from = offset + (gint64) done;
    const TvpChunk *chunk = find_chunk (self, from);
    gsize part = MIN (size - done, (gsize) (chunk->end - from));

    memcpy (data + done, chunk->data + (from - chunk->start), part);
    done += part;
  }
  g_clear_pointer (&self->joined, g_bytes_unref);
  self->joined = g_bytes_new_take (data, size);
  return data;
}

const guint8 *
tvp_byte_queue_read (
    TvpByteQueue *self, gint64 offset, gsize size, GBytes **owner)
{
  const TvpChunk *chunk;
  const guint8 *data;
  gboolean whole;

  g_assert (offset >= self->start && offset + (gint64) size <= self->end);

  chunk = find_chunk (self, offset);
  whole = offset + (gint64) size <= chunk->end;
  data =
      whole ? chunk->data + (offset - chunk->start) : join (self, offset, size);
  if (owner)
    *owner = whole ? chunk->bytes : self->joined;
  return data;
}

gsize
tvp_byte_queue_contiguous (TvpByteQueue *self, gint64 offset)
{
  return find_chunk (self, offset)->end - offset;
}
