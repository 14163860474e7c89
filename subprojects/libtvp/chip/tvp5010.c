/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/tvp5010.h"

#include "chip/decoder.h"

#define REG_FIRMWARE_REVISION 0x80

/* The datasheet gives no time for either. A write gets what it needs on the
 * TVP5150AM1, in case the adapter cannot stretch the clock. */
#define WRITE_US 64
#define RESTART_US 10000

/* Any answer may be a TVP5010's, so only the ids that the later chips have at
 * the same two addresses speak against it. */
static gboolean
identify (TvpDecoder *decoder, gchar **model, GError **error)
{
  static const guint later_ids[] = { 0x5150, 0x5151, 0x5154, 0x5160 };
  guint high, low;

  if (!tvp_decoder_read (decoder, REG_FIRMWARE_REVISION, &high, error) ||
      !tvp_decoder_read (decoder, TVP5010_STATUS_1, &low, error))
    return FALSE;
  for (guint i = 0; i < G_N_ELEMENTS (later_ids); i++) {
    if (later_ids[i] == (high << 8 | low))
      return TRUE;
  }
  *model = g_strdup (tvp_chip_tvp5010.title);
  return TRUE;
}

/* 2.3.3 and 2.3.4. Neither transfer can be split: its end starts the code. */
static gboolean
write_and_read_back (
    TvpBus *bus, const guint8 *code, guint8 *copy, gsize size, GError **error)
{
  if (!tvp_bus_write_block (bus, TVP5010_PROGRAM_WRITE, code, size, error)) {
    g_prefix_error (error, "Loading the TVP5010's microcode: ");
    return FALSE;
  }
  tvp_bus_wait (bus, RESTART_US);

  if (!tvp_bus_read_port (bus, TVP5010_PROGRAM_READ, copy, size, error)) {
    g_prefix_error (error, "Reading the TVP5010's microcode back: ");
    return FALSE;
  }
  tvp_bus_wait (bus, RESTART_US);
  return TRUE;
}

static gboolean
compare (TvpDecoder *decoder, const guint8 *code, const guint8 *copy,
    gsize size, GError **error)
{
  g_autofree gchar *path = NULL;
  gsize at = 0;

  while (at < size && code[at] == copy[at])
    at++;
  if (at == size)
    return TRUE;

  path = tvp_printable (tvp_settings_get (decoder->settings, "firmware"));
  g_set_error (error, TVP_ERROR, TVP_ERROR_IO,
      "The microcode in the TVP5010 at address 0x%02x on %s differs from %s: "
      "byte %" G_GSIZE_FORMAT " of %" G_GSIZE_FORMAT " reads back as %02Xh, "
      "not %02Xh; check that the file is binary microcode for this chip, and "
      "the bus's wiring and speed",
      decoder->bus->address, decoder->bus->name, path, at, size, copy[at],
      code[at]);
  return FALSE;
}

/* Without a file, the board is taken to have loaded the microcode. */
static gboolean
load_microcode (TvpDecoder *decoder, GError **error)
{
  g_autoptr (GBytes) file = NULL;
  g_autofree guint8 *copy = NULL;
  const guint8 *code;
  gboolean done;
  gsize size;

  if (!tvp_decoder_load_firmware (decoder, &file, error))
    return FALSE;
  if (!file)
    return TRUE;

  code = g_bytes_get_data (file, &size);
  copy = g_malloc (size);
  tvp_bus_lock (decoder->bus);
  done = write_and_read_back (decoder->bus, code, copy, size, error);
  tvp_bus_unlock (decoder->bus);
  return done && compare (decoder, code, copy, size, error);
}

const TvpChip tvp_chip_tvp5010 = {
  .name = "tvp5010",
  .title = "TVP5010",
  .channels = 1,
  .write_delay = WRITE_US,
  .registers = { tvp5010_registers },
  .fields = { tvp5010_fields },
  .identify = identify,
  .never_detected = TRUE,
  .prepare = load_microcode,
};
