/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Little-endian numbers at any address. On x86, GStreamer's macros for this
 * cast the pointer, which lets the compiler assume that it is aligned. */

#pragma once

#include <glib.h>
#include <string.h>

#define TVP_DEFINE_ACCESSORS(bits) \
  static inline guint##bits tvp_read_##bits (const guint8 *at) \
  { \
    guint##bits value; \
\
    memcpy (&value, at, sizeof value); \
    return GUINT##bits##_FROM_LE (value); \
  } \
\
  static inline void tvp_write_##bits (guint8 *at, guint##bits value) \
  { \
    value = GUINT##bits##_TO_LE (value); \
    memcpy (at, &value, sizeof value); \
  }

TVP_DEFINE_ACCESSORS (16)
TVP_DEFINE_ACCESSORS (32)
TVP_DEFINE_ACCESSORS (64)
