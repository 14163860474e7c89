/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes a fuzzer's input apart. Past its end there are zeros. */

#pragma once

#include <glib.h>
#include <string.h>

typedef struct
{
  const guint8 *data;
  gsize size;
} Input;

int LLVMFuzzerTestOneInput (const guint8 *data, gsize size);

static inline void
take_bytes (Input *input, guint8 *bytes, gsize count)
{
  gsize there = MIN (count, input->size);

  memcpy (bytes, input->data, there);
  memset (bytes + there, 0, count - there);
  input->data += there;
  input->size -= there;
}

static inline guint
take_8 (Input *input)
{
  guint8 byte;

  take_bytes (input, &byte, 1);
  return byte;
}

static inline guint
take_16 (Input *input)
{
  guint high = take_8 (input);

  return high << 8 | take_8 (input);
}
