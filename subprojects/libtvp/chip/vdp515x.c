/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/vdp515x.h"

#include "chip/decoder.h"

#include <string.h>

#define N_STANDARD_ENTRIES 14
#define CUSTOM_1_CODE 13

/* Linux numbers the slicer's lines three higher in 625-line systems. */
#define LINUX_LINE_OFFSET 3

/* Reads sixteen bytes in hexadecimal, with or without spaces. */
static gboolean
parse_entry (const gchar *text, guint8 *entry)
{
  for (guint i = 0; i < TVP_VDP_ENTRY_SIZE; i++, text += 2) {
    text += strspn (text, " ,");
    if (!g_ascii_isxdigit (text[0]) || !g_ascii_isxdigit (text[1]))
      return FALSE;
    entry[i] =
        g_ascii_xdigit_value (text[0]) << 4 | g_ascii_xdigit_value (text[1]);
  }
  return text[strspn (text, " ")] == '\0';
}

static gboolean
check_entry (const gchar *text, GError **error)
{
  guint8 entry[TVP_VDP_ENTRY_SIZE];

  if (!*text || parse_entry (text, entry))
    return TRUE;
  g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
      "give %d bytes in hexadecimal, as in \"AA AA FF FF ...\"",
      TVP_VDP_ENTRY_SIZE);
  return FALSE;
}

/* clang-format off */
/* TVP5150AM1 (2011) table 3-16 and TVP5154A table 7-11, by line mode code */
static const guint8 standard_entries[N_STANDARD_ENTRIES][TVP_VDP_ENTRY_SIZE] = {
  { 0xaa, 0xaa, 0xff, 0xff, 0xe7, 0x2e, 0x20, 0xa6, 0xe4, 0xb4, 0x0e, 0x00, 0x07, 0x00, 0x10, 0x00 },
  { 0xaa, 0xaa, 0xff, 0xff, 0x27, 0x2e, 0x20, 0xab, 0xa4, 0x72, 0x10, 0x00, 0x07, 0x00, 0x10, 0x00 },
  { 0xaa, 0xaa, 0xff, 0xff, 0xe7, 0x2e, 0x20, 0x22, 0xa4, 0x98, 0x0d, 0x00, 0x00, 0x00, 0x10, 0x00 },
  { 0xaa, 0xaa, 0xff, 0xff, 0x27, 0x2e, 0x20, 0x23, 0x63, 0x93, 0x0d, 0x00, 0x00, 0x00, 0x10, 0x00 },
  { 0xaa, 0xaa, 0xff, 0xff, 0xe7, 0x2e, 0x20, 0xa2, 0x63, 0x93, 0x0d, 0x00, 0x07, 0x00, 0x15, 0x00 },
  { 0xaa, 0xaa, 0xff, 0xff, 0xa7, 0x2e, 0x20, 0xa3, 0x63, 0x93, 0x0d, 0x00, 0x07, 0x00, 0x10, 0x00 },
  { 0xaa, 0x2a, 0xff, 0x3f, 0x04, 0x51, 0x6e, 0x02, 0xa4, 0x7b, 0x09, 0x00, 0x00, 0x00, 0x27, 0x00 },
  { 0xaa, 0x2a, 0xff, 0x3f, 0x04, 0x51, 0x6e, 0x02, 0x63, 0x8c, 0x09, 0x00, 0x00, 0x00, 0x27, 0x00 },
  { 0x5b, 0x55, 0xc5, 0xff, 0x00, 0x71, 0x6e, 0x42, 0xa4, 0xcd, 0x0f, 0x00, 0x00, 0x00, 0x3a, 0x00 },
  { 0x38, 0x00, 0x3f, 0x00, 0x00, 0x71, 0x6e, 0x43, 0x63, 0x7c, 0x08, 0x00, 0x00, 0x00, 0x39, 0x00 },
  { 0x00, 0x00, 0x00, 0x00, 0x00, 0x8f, 0x6d, 0x49, 0xa4, 0x85, 0x08, 0x00, 0x00, 0x00, 0x4c, 0x00 },
  { 0x00, 0x00, 0x00, 0x00, 0x00, 0x8f, 0x6d, 0x49, 0x63, 0x94, 0x08, 0x00, 0x00, 0x00, 0x4c, 0x00 },
  { 0xaa, 0xaa, 0xff, 0xff, 0xba, 0xce, 0x2b, 0x8d, 0xa4, 0xda, 0x0b, 0x00, 0x07, 0x00, 0x60, 0x00 },
  { 0x99, 0x99, 0xff, 0xff, 0x05, 0x51, 0x6e, 0x05, 0x63, 0x18, 0x13, 0x80, 0x00, 0x00, 0x60, 0x00 },
};

const TvpRegister tvp_vdp_registers[] = {
  { 0x90, 0x00, "Closed caption data", TVP_REG_STATUS, 4 },
  { 0x94, 0x00, "WSS and CGMS-A data", TVP_REG_STATUS, 6 },
  { 0x9a, 0x00, "VPS and Gemstar data", TVP_REG_STATUS, 13 },
  { 0xa7, 0x00, "VITC data", TVP_REG_STATUS, 9 },
  { 0xb0, 0x00, "FIFO data", TVP_REG_STATUS | TVP_REG_COMMAND },
  { 0xc0, 0x00, "Interrupt status A", TVP_REG_COMMAND },
  { 0xc1, 0x00, "Interrupt enable A" },
  { 0xc2, 0x04, "Interrupt configuration A" },
  { 0xc5, 0x00, "Slicer RAM address, high byte", TVP_REG_COMMAND },
  { 0xc6, 0x40, "Slicer status", TVP_REG_COMMAND },
  { 0xc7, 0x00, "FIFO word count", TVP_REG_STATUS },
  { 0xc8, 0x80, "FIFO interrupt threshold" },
  { 0xc9, 0x00, "FIFO reset", TVP_REG_COMMAND | TVP_REG_WRITE_ONLY },
  { 0xca, 0x00, "Line number interrupt" },
  { 0xcb, 0x4e, "Pixel alignment, low byte" },
  { 0xcc, 0x00, "Pixel alignment, high byte" },
  { 0xcd, 0x01, "FIFO output control" },
  { 0xcf, 0x00, "Full field enable" },
  { 0xd0, 0x00, "Line mode of line 6, field 1" },
  { 0xd1, 0xff, "Line modes of line 6, field 2 to line 27, field 2", .count = 43 },
  { 0xfc, 0x7f, "Full field mode" },
  { 0 },
};

const TvpChoice tvp_vdp_interrupts[] = { TVP_VDP_INTERRUPTS, { 0 } };

static const TvpChoice slicer_status[] = {
  { "vitc", TVP_VDP_VITC_READY, "VITC is available" },
  { "vps", TVP_VDP_VPS_READY, "VPS or Gemstar data is available" },
  { "wss", TVP_VDP_WSS_READY, "WSS or CGMS-A is available" },
  { "captions-2", TVP_VDP_CAPTION_2_READY, "Captions of field 2 are available" },
  { "captions-1", TVP_VDP_CAPTION_1_READY, "Captions of field 1 are available" },
  { "teletext", TVP_VDP_TELETEXT_READY, "Teletext is available" },
  { "fifo-empty", TVP_VDP_FIFO_EMPTY, "The FIFO is empty" },
  { "fifo-overflow", TVP_VDP_FIFO_OVERFLOW, "A line did not fit into the FIFO" },
  { 0 },
};

#define THREE_BYTES(name, first, what) \
  { name, TVP_KIND_UINT, { TVP_BYTE (first), TVP_BYTE ((first) + 1), TVP_BYTE ((first) + 2) }, \
    "Three bytes of the last " what " line, first byte high" }

const TvpRegisterField tvp_vdp_fields[] = {
  { "vbi-custom-1", TVP_KIND_TEXT, { { 0 } },
    "The 16 bytes of slicer RAM for custom-1, in hexadecimal; they replace Gemstar 2x",
    .check = check_entry, .flags = TVP_FIELD_AT_START },
  { "vbi-custom-2", TVP_KIND_TEXT, { { 0 } },
    "The 16 bytes of slicer RAM for custom-2, in hexadecimal",
    .check = check_entry, .flags = TVP_FIELD_AT_START },
  { "caption-data-1", TVP_KIND_UINT, { TVP_BYTE (0x90), TVP_BYTE (0x91) },
    "The last caption pair of field 1, first byte high" },
  { "caption-data-2", TVP_KIND_UINT, { TVP_BYTE (0x92), TVP_BYTE (0x93) },
    "The last caption pair of field 2, first byte high" },
  { "wss-data-1", TVP_KIND_UINT, { TVP_BYTE (0x96), TVP_BYTE (0x95), TVP_BYTE (0x94) },
    "The last WSS or CGMS-A bytes of field 1, first byte low" },
  { "wss-data-2", TVP_KIND_UINT, { TVP_BYTE (0x99), TVP_BYTE (0x98), TVP_BYTE (0x97) },
    "The last WSS or CGMS-A bytes of field 2, first byte low" },
  THREE_BYTES ("vps-bytes-1-3", 0x9a, "VPS or Gemstar"),
  THREE_BYTES ("vps-bytes-4-6", 0x9d, "VPS or Gemstar"),
  THREE_BYTES ("vps-bytes-7-9", 0xa0, "VPS"),
  THREE_BYTES ("vps-bytes-10-12", 0xa3, "VPS"),
  { "vps-byte-13", TVP_KIND_UINT, { TVP_BYTE (0xa6) }, "The final byte of the last VPS line" },
  THREE_BYTES ("vitc-bytes-1-3", 0xa7, "VITC"),
  THREE_BYTES ("vitc-bytes-4-6", 0xaa, "VITC"),
  THREE_BYTES ("vitc-bytes-7-9", 0xad, "VITC"),
  { "interrupt-lock-state", TVP_KIND_BOOL, { TVP_BIT (0xc0, 7) },
    "The lock state that the lock interrupt follows", .flags = TVP_FIELD_READ_ONLY },
  { "interrupt-a-status", TVP_KIND_FLAGS, TVP_VDP_INTERRUPT_BITS (0xc0),
    "Pending interrupts of group A", tvp_vdp_interrupts, .flags = TVP_FIELD_READ_ONLY },
  { "interrupt-a-clear", TVP_KIND_FLAGS, TVP_VDP_INTERRUPT_BITS (0xc0),
    "Clears pending interrupts of group A", tvp_vdp_interrupts, .flags = TVP_FIELD_ACTION },
  { "slicer-output-enable", TVP_KIND_BOOL, { TVP_BIT (0xc2, 2) },
    "The slicer's half of the enable for the data pins" },
  { "interrupt-a-active", TVP_KIND_BOOL, { TVP_BIT (0xc2, 1) },
    "An enabled interrupt of group A is pending", .flags = TVP_FIELD_READ_ONLY },
  { "vbi-status", TVP_KIND_FLAGS, { TVP_BYTE (0xc6) },
    "What the slicer has found", slicer_status, .flags = TVP_FIELD_READ_ONLY },
  { "vbi-status-clear", TVP_KIND_FLAGS, { TVP_BYTE (0xc6) },
    "Clears bits of vbi-status", slicer_status, .flags = TVP_FIELD_ACTION },
  { "fifo-word-count", TVP_KIND_UINT, { TVP_BYTE (0xc7) }, "16-bit words in the slicer's FIFO" },
  { "fifo-threshold", TVP_KIND_UINT, { TVP_BYTE (0xc8) },
    "Words in the FIFO above which its interrupt is raised" },
  { "fifo-reset", TVP_KIND_BOOL, { TVP_BIT (0xc9, 0) },
    "Empties the slicer's FIFO and data registers", .flags = TVP_FIELD_ACTION },
  { "interrupt-line-field-1", TVP_KIND_BOOL, { TVP_BIT (0xca, 7) },
    "Raise the line interrupt in field 1" },
  { "interrupt-line-field-2", TVP_KIND_BOOL, { TVP_BIT (0xca, 6) },
    "Raise the line interrupt in field 2" },
  { "interrupt-line", TVP_KIND_UINT, { TVP_BITS (0xca, 5, 0) },
    "The line that raises the line interrupt; 0 and 1 never do" },
  { "vbi-switch-pixel", TVP_KIND_UINT, { TVP_BITS (0xcc, 1, 0), TVP_BYTE (0xcb) },
    "Where after sync the slicer changes to the next line's service" },
  { "fifo-to-host", TVP_KIND_BOOL, { TVP_BIT (0xcd, 0) },
    "Keep sliced data for I2C rather than put it into the stream; follows vbi-mode" },
  { "vbi-full-field", TVP_KIND_BOOL, { TVP_BIT (0xcf, 0) },
    "Slice every line that has no mode of its own by vbi-full-field-mode" },
  { "vbi-full-field-mode", TVP_KIND_UINT, { TVP_BYTE (0xfc) },
    "The line mode byte for full field slicing" },
  { 0 },
};
/* clang-format on */

static const gchar *const custom_fields[] = { "vbi-custom-1", "vbi-custom-2" };

static gboolean
get_custom_entry (const TvpSettings *settings, guint index, guint8 *entry)
{
  const gchar *text = tvp_settings_get (settings, custom_fields[index]);

  return text && parse_entry (text, entry);
}

gboolean
tvp_vdp_check (const TvpChip *chip, const TvpSettings *settings, GError **error)
{
  TvpLinePlan plan;

  tvp_slicer_plan (chip, settings, &plan);
  for (guint line = 0; line <= TVP_PLAN_LAST_LINE; line++) {
    for (guint field = 0; field < 2; field++) {
      TvpService service = plan.lines.service[field][line];
      guint custom = service - TVP_SERVICE_CUSTOM_1;
      guint8 entry[TVP_VDP_ENTRY_SIZE];

      if (!plan.lines.is_set[field][line] || service == TVP_SERVICE_NONE)
        continue;
      if (line > TVP_VDP_LAST_LINE) {
        g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
            "vbi-line-modes: line %u is not valid for the %s, which slices "
            "lines %d to %d",
            line, chip->title, TVP_VDP_FIRST_LINE, TVP_VDP_LAST_LINE);
        return FALSE;
      }
      if (custom < G_N_ELEMENTS (custom_fields) &&
          !get_custom_entry (settings, custom, entry)) {
        g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
            "vbi-line-modes: the %s needs %s set to slice line %u", chip->title,
            custom_fields[custom], line);
        return FALSE;
      }
    }
  }
  return TRUE;
}

static gboolean
slices (const TvpDecoder *decoder)
{
  TvpVbiMode mode = tvp_slicer_mode (decoder->chip, decoder->settings);

  return mode == TVP_VBI_SLICED || mode == TVP_VBI_I2C;
}

static gboolean
load_entry (
    TvpDecoder *decoder, guint code, const guint8 *entry, GError **error)
{
  guint address = code * 2 * TVP_VDP_ENTRY_SIZE;

  if (!tvp_decoder_write (
          decoder, TVP_VDP_RAM_ADDRESS_LOW, address & 0xff, error) ||
      !tvp_decoder_write (
          decoder, TVP_VDP_RAM_ADDRESS_HIGH, address >> 8, error))
    return FALSE;
  for (guint i = 0; i < 2 * TVP_VDP_ENTRY_SIZE; i++) {
    if (!tvp_decoder_write (
            decoder, TVP_VDP_RAM_DATA, entry[i % TVP_VDP_ENTRY_SIZE], error))
      return FALSE;
  }
  return TRUE;
}

gboolean
tvp_vdp_prepare (TvpDecoder *decoder, GError **error)
{
  if (!slices (decoder))
    return TRUE;

  /* The RAM can be written only while the slicer does not use it (3.21.65). */
  if (!tvp_decoder_write (decoder, TVP_VDP_FULL_FIELD_ENABLE, 0, error))
    return FALSE;
  for (TvpAddress reg = TVP_VDP_LINE_MODES; reg < TVP_VDP_FULL_FIELD_MODE;
       reg++) {
    if (!tvp_decoder_write (decoder, reg, TVP_MODE_OFF, error))
      return FALSE;
  }

  for (guint code = 0; code < CUSTOM_1_CODE + G_N_ELEMENTS (custom_fields);
       code++) {
    guint8 custom[TVP_VDP_ENTRY_SIZE];
    const guint8 *entry =
        code < N_STANDARD_ENTRIES ? standard_entries[code] : NULL;

    if (code >= CUSTOM_1_CODE &&
        get_custom_entry (decoder->settings, code - CUSTOM_1_CODE, custom))
      entry = custom;
    if (entry && !load_entry (decoder, code, entry, error))
      return FALSE;
  }
  return tvp_decoder_write (decoder, TVP_VDP_FIFO_RESET, 0, error);
}

/* The datasheet's numbering has lines 24 to 27 in the picture. Should Linux's
 * be the true one, they are 21 to 24, so they get those lines' services. */
static TvpService
service_of (
    const TvpDecoder *decoder, const TvpLinePlan *plan, guint field, guint line)
{
  if (decoder->system == &tvp_system_625 && !plan->lines.is_set[field][line] &&
      line > tvp_system_625.field[0].first_active)
    line -= LINUX_LINE_OFFSET;
  return tvp_plan_service (plan, decoder->system, field, line);
}

void
tvp_vdp_compose (TvpDecoder *decoder, TvpImage *image)
{
  const TvpChip *chip = decoder->chip;
  TvpVbiMode mode = tvp_slicer_mode (chip, decoder->settings);
  TvpLinePlan plan;

  if (mode == TVP_VBI_RAW) {
    tvp_image_set_field (image, tvp_chip_field (chip, "raw-vbi"), TRUE);
    tvp_image_set_field (image, tvp_chip_field (chip, "raw-header"), 0);
  }
  if (!slices (decoder))
    return;

  tvp_image_set (image, TVP_VDP_FIFO_OUTPUT, mode == TVP_VBI_I2C);
  tvp_slicer_plan (chip, decoder->settings, &plan);
  for (guint line = TVP_VDP_FIRST_LINE; line <= TVP_VDP_LAST_LINE; line++) {
    for (guint field = 0; field < 2; field++) {
      TvpService service = service_of (decoder, &plan, field, line);
      guint value = TVP_MODE_OFF;

      if (service != TVP_SERVICE_NONE)
        value = tvp_slicer_mode_bits (chip, decoder->settings, &plan, service) |
            tvp_service_info (service)->code_515x;
      tvp_image_set (image, tvp_vdp_line_mode_register (field, line), value);
    }
  }
}

gboolean
tvp_vdp_read_vbi (TvpDecoder *decoder, GByteArray *packets,
    gboolean *overflowed, GError **error)
{
  static const TvpSlicerPorts ports = {
    .status = TVP_VDP_STATUS,
    .wss_bit = TVP_VDP_WSS_READY,
    .vps_bit = TVP_VDP_VPS_READY,
    .vitc_bit = TVP_VDP_VITC_READY,
    .status_clear = TVP_VDP_STATUS,
    .overflow = TVP_VDP_STATUS,
    .overflow_clear = TVP_VDP_STATUS,
    .overflow_bit = TVP_VDP_FIFO_OVERFLOW,
    .wss = TVP_VDP_WSS_DATA,
    .vps = TVP_VDP_VPS_DATA,
    .vitc = TVP_VDP_VITC_DATA,
    .fifo = TVP_VDP_FIFO,
    .fifo_count = TVP_VDP_FIFO_COUNT,
    .fifo_reset = TVP_VDP_FIFO_RESET,
  };

  return tvp_slicer_read (decoder, &ports, packets, overflowed, error);
}
