/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The recent part of a byte stream that arrives in chunks, addressed by stream
 * offset. Bytes are copied only when a range lies in more than one chunk. */

#pragma once

#include <glib.h>

typedef struct
{
  GBytes *bytes;
  const guint8 *data;
  gint64 start, end;
} TvpChunk;

typedef struct
{
  gint64 start, end; /* the offsets that can be read */

  /*< private >*/
  GArray *chunks;
  guint head; /* chunks before this one are gone */
  guint cursor; /* the chunk read last */
  GBytes *joined;
  gsize room; /* after the last chunk, if that is a block of the queue's own */
} TvpByteQueue;

void tvp_byte_queue_init (TvpByteQueue *self, gint64 offset);
void tvp_byte_queue_clear (TvpByteQueue *self);

/* Takes over @bytes. */
void tvp_byte_queue_push (TvpByteQueue *self, GBytes *bytes);

/* Copies the bytes, into blocks that take many small pieces each. */
void tvp_byte_queue_append (TvpByteQueue *self, const guint8 *data, gsize size);

/* Lets go of the chunks that end at or before @offset. */
void tvp_byte_queue_discard (TvpByteQueue *self, gint64 offset);

/* Returns @size bytes from @offset, which must be in the queue. They last
 * until the next call on the queue, or while a reference on *owner is held.
 * @owner may be NULL. */
const guint8 *tvp_byte_queue_read (
    TvpByteQueue *self, gint64 offset, gsize size, GBytes **owner);

/* How many bytes from @offset on lie in one chunk. */
gsize tvp_byte_queue_contiguous (TvpByteQueue *self, gint64 offset);
