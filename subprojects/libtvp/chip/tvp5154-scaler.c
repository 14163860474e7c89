/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a size and a field sequence to the TVP5154A's registers (7.3.3 to
 * 7.3.10). */

#include "chip/tvp5154.h"

#include "chip/decoder.h"

/* The least even width whose coefficient fits five integer bits */
#define MIN_WIDTH 24

typedef struct
{
  guint length;
  guint32 modes; /* two bits each, the first lowest */
} Sequence;

static guint
setting (const TvpSettings *settings, const gchar *name)
{
  return tvp_chip_setting (&tvp_chip_tvp5154, settings, name);
}

static void
put (TvpImage *image, const gchar *name, guint code)
{
  tvp_image_set_field (image, tvp_chip_field (&tvp_chip_tvp5154, name), code);
}

static gboolean
parse_sequence (const gchar *text, Sequence *sequence)
{
  static const TvpRegisterField step = { "field-sequence", TVP_KIND_ENUM,
    .choices = tvp5154_field_modes };
  g_auto (GStrv) nicks = g_strsplit (text ? text : "", ",", -1);

  *sequence = (Sequence){ 0 };
  for (gchar **nick = nicks; *nick; nick++) {
    guint mode;

    if (sequence->length == TVP5154_MAX_SEQUENCE ||
        !tvp_field_parse (&step, "", *nick, &mode, NULL))
      return FALSE;
    sequence->modes |= mode << 2 * sequence->length++;
  }
  return TRUE;
}

gboolean
tvp5154_check_sequence (const gchar *text, GError **error)
{
  g_autofree gchar *shown = NULL;
  Sequence sequence;

  if (parse_sequence (text, &sequence))
    return TRUE;
  shown = tvp_printable (text);
  g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
      "\"%s\" is not valid for the TVP5154A, which takes up to %d of unscaled, "
      "scaled and blank, with commas between them",
      shown, TVP5154_MAX_SEQUENCE);
  return FALSE;
}

gboolean
tvp5154_scaler_check (const TvpSettings *settings, GError **error)
{
  const gchar *standard =
      tvp_field_nick (tvp_chip_field (&tvp_chip_tvp5154, "standard"),
          setting (settings, "standard"));
  const TvpSystem *system = tvp_standard_system (standard);
  guint width = setting (settings, "scaler-width");
  guint height = setting (settings, "scaler-height");

  if (width % 2 || (width && width < MIN_WIDTH)) {
    g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
        "scaler-width=%u is not valid for the TVP5154A, which takes 0, or even "
        "numbers from %d to %d",
        width, MIN_WIDTH, TVP_STANDARD_WIDTH);
    return FALSE;
  }
  if (system && height > system->height) {
    g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
        "scaler-height=%u is not valid for the TVP5154A, which only scales "
        "down and takes 0 to %u with standard=%s",
        height, system->height, standard);
    return FALSE;
  }
  return TRUE;
}

/* Rounding down keeps the last output pixel inside the input line. */
static void
put_width (TvpImage *image, guint width)
{
  put (image, "scaler-pixels", width);
  put (image, "scaler-horizontal-coefficient",
      TVP_STANDARD_WIDTH * TVP5154_HORIZONTAL_UNITY / width);
}

/* Rounding up never yields fewer lines than were asked for. */
static void
put_height (TvpImage *image, const TvpSystem *system, guint height)
{
  gboolean is_625 = system == &tvp_system_625;
  guint coefficient =
      (height * TVP5154_VERTICAL_UNITY + system->height - 1) / system->height;
  gint plain = (gint) coefficient;
  gint shifted = plain * 3 / 2 - TVP5154_VERTICAL_UNITY / 2;

  /* Both grow alike, so the fields stay as far apart (7.3.6). */
  while (shifted < 0) {
    shifted += plain;
    plain += plain;
  }
  put (image, "scaler-vertical-coefficient", coefficient);
  put (image, "scaler-vertical-start-1", is_625 ? plain : shifted);
  put (image, "scaler-vertical-start-2", is_625 ? shifted : plain);
}

void
tvp5154_scaler_compose (TvpDecoder *decoder, TvpImage *image)
{
  const TvpSettings *settings = decoder->settings;
  guint mode = setting (settings, "output-mode");
  guint width = setting (settings, "scaler-width");
  guint height = setting (settings, "scaler-height");
  guint full_height = decoder->system->height;
  Sequence sequence;

  parse_sequence (tvp_settings_get (settings, "field-sequence"), &sequence);
  if (mode == TVP5154_MODE_UNSCALED && !width && !height && !sequence.length)
    return;

  put (image, "scaler-power-down", FALSE);
  put (image, "scaler-enable", TRUE);
  put_width (image, width ? width : TVP_STANDARD_WIDTH);

  /* With standard=auto, the signal may have fewer lines than were asked for. */
  put_height (
      image, decoder->system, height ? MIN (height, full_height) : full_height);

  if (sequence.length) {
    put (image, "interleave-last-field", sequence.length - 1);
    tvp_image_set (image, TVP5154_FIELD_MODES_LOW, sequence.modes & 0xffff);
    tvp_image_set (image, TVP5154_FIELD_MODES_HIGH, sequence.modes >> 16);
  }

  /* Two pictures on one clock cannot be told apart without a mark. */
  if ((mode == TVP5154_MODE_MULTIPLEXED || mode == TVP5154_MODE_FIELDS) &&
      !setting (settings, "mark-packets"))
    put (image, "mark-timing-codes", TRUE);
}
