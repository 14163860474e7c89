/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a user asked for, before any chip is known: values by field name, and
 * raw register writes from a register file. */

#pragma once

#include <glib.h>

typedef struct
{
  gchar *name, *text;
} TvpSetting;

typedef struct
{
  guint8 reg, value;
  gboolean from_dump; /* so it may be of a status or reserved register */
} TvpRawWrite;

typedef struct
{
  GArray *values; /* TvpSetting, each name once, the latest last */
  GArray *writes; /* TvpRawWrite, in order */
} TvpSettings;

TvpSettings *tvp_settings_new (void);
TvpSettings *tvp_settings_copy (const TvpSettings *self);
void tvp_settings_free (TvpSettings *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TvpSettings, tvp_settings_free)

/* A NULL @text unsets the field. */
void tvp_settings_set (TvpSettings *self, const gchar *name, const gchar *text);

/* NULL if it is not set. */
const gchar *tvp_settings_get (const TvpSettings *self, const gchar *name);

/* Adds all of @other, whose values win. */
void tvp_settings_merge (TvpSettings *self, const TvpSettings *other);

static inline TvpSetting *
tvp_settings_nth (const TvpSettings *self, guint index)
{
  return &g_array_index (self->values, TvpSetting, index);
}
