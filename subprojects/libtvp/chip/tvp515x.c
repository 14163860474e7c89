/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/tvp515x.h"

#include "chip/decoder.h"

/* The datasheets give no time for the processor's start; a reset takes 200. */
#define START_US 10000

static gint
number_of (const TvpChip *chip, const TvpSettings *settings, const gchar *name)
{
  return (gint) tvp_field_number (
      tvp_chip_field (chip, name), tvp_chip_setting (chip, settings, name));
}

/* Cb and Cr alternate, so pixels come in pairs (TVP5150AM1 3.21.19, TVP5154A
 * 3.13 and 8.1). */
gboolean
tvp515x_check_even (const TvpChip *chip, const TvpSettings *settings,
    const gchar *name, GError **error)
{
  gint number = number_of (chip, settings, name);
  gint64 min, max;

  if (number % 2 == 0)
    return TRUE;
  tvp_field_range (tvp_chip_field (chip, name), &min, &max);
  g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
      "%s=%d is not valid for the %s, which takes even numbers from %d to %d",
      name, number, chip->title, (gint) min, (gint) (max - max % 2));
  return FALSE;
}

gboolean
tvp515x_check_cropping (
    const TvpChip *chip, const TvpSettings *settings, GError **error)
{
  gint start = number_of (chip, settings, "crop-start");
  gint stop = number_of (chip, settings, "crop-stop");

  if (TVP_STANDARD_WIDTH + stop - start < TVP_MIN_WIDTH) {
    g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
        "crop-start=%d with crop-stop=%d is not valid for the %s; of the %d "
        "pixels in a line, leave at least %d",
        start, stop, chip->title, TVP_STANDARD_WIDTH, TVP_MIN_WIDTH);
    return FALSE;
  }
  return tvp515x_check_even (chip, settings, "crop-start", error) &&
      tvp515x_check_even (chip, settings, "crop-stop", error);
}

/* The register lists have the low byte in 21h, but the only procedure, in
 * section 7.3 of the TVP5154A's datasheet, puts the high byte there. */
gboolean
tvp515x_write_indirect (TvpDecoder *decoder, guint strobe, guint address,
    guint value, GError **error)
{
  const guint8 steps[] = { value >> 8, value & 0xff, address & 0xff, strobe };

  for (guint i = 0; i < sizeof steps; i++) {
    if (!tvp_decoder_write_direct (
            decoder, TVP515X_INDIRECT_HIGH + i, steps[i], error))
      return FALSE;
  }
  return TRUE;
}

gboolean
tvp515x_set_password (TvpDecoder *decoder, guint password, GError **error)
{
  return tvp515x_write_indirect (
      decoder, TVP515X_WRITE_BANK_2, TVP515X_PASSWORD_ADDRESS, password, error);
}

gboolean
tvp515x_run_processor (TvpDecoder *decoder, GError **error)
{
  if (!tvp_decoder_write (decoder, TVP515X_PATCH_EXECUTE, 0, error))
    return FALSE;
  tvp_bus_wait (decoder->bus, START_US);
  return TRUE;
}

/* The datasheets leave the patch procedure to an application note. This is the
 * one that TI's support forum quotes for the TVP5150AM1. */
gboolean
tvp515x_load_patch (
    TvpDecoder *decoder, guint password, GBytes *patch, GError **error)
{
  gboolean done = tvp515x_set_password (decoder, password, error) &&
      tvp_bus_write_block (decoder->bus, TVP515X_PATCH_WRITE,
          g_bytes_get_data (patch, NULL), g_bytes_get_size (patch), error) &&
      tvp515x_run_processor (decoder, error);

  return tvp515x_set_password (decoder, TVP515X_LOCKED, done ? error : NULL) &&
      done;
}
