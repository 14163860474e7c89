/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/tvp515x.h"

#include "chip/decoder.h"

/* The datasheets give no time for the processor's start; a reset takes 200. */
#define START_US 10000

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
