/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/tvp5150.h"

#include "chip/decoder.h"
#include "chip/vdp515x.h"

enum
{
  REG_INDIRECT_DATA = 0x21, /* two bytes, then the address and the strobe */
  REG_PATCH_WRITE = 0x7e,
  REG_PATCH_EXECUTE = 0x7f,
  REG_ID_HIGH = 0x80,
  REG_ID_LOW = 0x81,
  REG_ROM_MAJOR = 0x82,
  REG_ROM_MINOR = 0x83,
};

#define ID_TVP5150 0x5150
#define ID_TVP5151 0x5151
#define ROM_TVP5150A 3

/* The datasheet gives no time for the processor's restart; a reset takes 200.
 */
#define RESTART_US 10000

static gboolean
identify (TvpDecoder *decoder, gchar **model, GError **error)
{
  guint high, low, major, minor, id;
  const gchar *title;

  if (!tvp_decoder_read (decoder, REG_ID_HIGH, &high, error) ||
      !tvp_decoder_read (decoder, REG_ID_LOW, &low, error))
    return FALSE;
  id = high << 8 | low;
  if (id != ID_TVP5150 && id != ID_TVP5151)
    return TRUE;

  if (!tvp_decoder_read (decoder, REG_ROM_MAJOR, &major, error) ||
      !tvp_decoder_read (decoder, REG_ROM_MINOR, &minor, error))
    return FALSE;
  title = major == ROM_TVP5150A ? "TVP5150A" : "TVP5150AM1";
  *model = g_strdup_printf (
      "%s (ROM %x.%x)", id == ID_TVP5151 ? "TVP5151" : title, major, minor);
  return TRUE;
}

/* The datasheet leaves the patch procedure to an application note. This is the
 * one that TI's support forum quotes: the id is the password. */
static gboolean
set_password (TvpDecoder *decoder, guint password, GError **error)
{
  const guint8 steps[] = { password >> 8, password & 0xff, 0xff, 0x04 };

  for (guint i = 0; i < sizeof steps; i++) {
    if (!tvp_decoder_write (decoder, REG_INDIRECT_DATA + i, steps[i], error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
load_patch (TvpDecoder *decoder, GError **error)
{
  g_autoptr (GBytes) patch = NULL;

  if (!tvp_decoder_load_firmware (decoder, &patch, error))
    return FALSE;
  if (!patch)
    return TRUE;

  if (!set_password (decoder, ID_TVP5150, error) ||
      !tvp_bus_write_block (decoder->bus, REG_PATCH_WRITE,
          g_bytes_get_data (patch, NULL), g_bytes_get_size (patch), error) ||
      !tvp_decoder_write (decoder, REG_PATCH_EXECUTE, 0, error))
    return FALSE;
  tvp_bus_wait (decoder->bus, RESTART_US);
  return set_password (decoder, 0, error);
}

static gboolean
prepare (TvpDecoder *decoder, GError **error)
{
  return load_patch (decoder, error) && tvp_vdp_prepare (decoder, error);
}

static gboolean
check (const TvpSettings *settings, GError **error)
{
  return tvp_vdp_check (&tvp_chip_tvp5150, settings, error);
}

const TvpChip tvp_chip_tvp5150 = {
  .name = "tvp5150",
  .title = "TVP5150AM1",
  .channels = 1,
  .write_delay = 64,
  .registers = { tvp5150_registers, tvp_teletext_filter_registers,
      tvp_vdp_registers },
  .fields = { tvp5150_fields, tvp_slicer_fields, tvp_vdp_fields },
  .identify = identify,
  .check = check,
  .prepare = prepare,
  .compose = tvp_vdp_compose,
  .read_vbi = tvp_vdp_read_vbi,
};
