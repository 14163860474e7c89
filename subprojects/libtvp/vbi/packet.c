/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "vbi/packet.h"

#include "vbi/bits.h"

#include <string.h>

/* DID, without its parity bits: 010 0, then field 2, picture line, 1 */
#define DID_BASE 0x11
#define DID_PICTURE 0x02
#define FIRST_PICTURE_LINE 24

#define SDID_MASK_515X 0x0f
#define SDID_MASK_5160 0x07
#define SDID_FIELD_2_5160 0x08

#define FLAG_ERROR 0x10
#define FLAG_MATCH_1 0x08
#define FLAG_MATCH_2 0x04
#define FLAG_LINE_MASK 0x03

/* What speaks for a reading, from the weightiest down. */
enum
{
  SCORE_PAYLOAD = 32,
  SCORE_FRAMING = 16,
  SCORE_SYSTEM = 8,
  SCORE_DIALECT = 4,
  SCORE_LINE = 2,
  SCORE_CHECKSUM_KIND = 1,
};

typedef struct
{
  const guint8 *bytes;
  const guint8 *body;
  guint capacity; /* data, checksum and fill */
} Packet;

typedef enum
{
  CHECKSUM_FROM_DID = 1, /* six bits, or eight */
  CHECKSUM_FROM_DATA = 2, /* eight bits */
} ChecksumKind;

TvpDialect
tvp_dialect_from_chip (const gchar *chip)
{
  if (g_strcmp0 (chip, "tvp5150") == 0)
    return TVP_DIALECT_TVP5150;
  if (g_strcmp0 (chip, "tvp5154") == 0)
    return TVP_DIALECT_TVP5154;
  if (g_strcmp0 (chip, "tvp5160") == 0)
    return TVP_DIALECT_TVP5160;
  return TVP_DIALECT_UNKNOWN;
}

static guint8
sum (const guint8 *data, guint size)
{
  guint8 total = 0;

  for (guint i = 0; i < size; i++)
    total += data[i];
  return total;
}

static guint8
header_sum (const guint8 *packet)
{
  return sum (packet + TVP_ANC_DID, TVP_ANC_HEADER_SIZE - TVP_ANC_DID);
}

/* The kinds of checksum that the byte at @place is, for @size bytes of data.
 * Fill before it may or may not have been summed. */
static guint
check_at (const Packet *packet, guint size, guint place)
{
  guint8 header = header_sum (packet->bytes), found = packet->body[place];
  guint8 data = sum (packet->body, size);
  guint8 filled = data + sum (packet->body + size, place - size);
  guint kinds = 0;

  if (found == data || found == filled)
    kinds |= CHECKSUM_FROM_DATA;
  if (((found ^ (header + data)) & TVP_ANC_VALUE_MASK) == 0 ||
      ((found ^ (header + filled)) & TVP_ANC_VALUE_MASK) == 0)
    kinds |= CHECKSUM_FROM_DID;
  return kinds;
}

/* The checksum follows the data, or is last but one. */
static guint
check (const Packet *packet, guint size)
{
  guint late = packet->capacity - 2;

  return check_at (packet, size, size) |
      (late > size ? check_at (packet, size, late) : 0);
}

static gboolean
fits (const Packet *packet, guint size)
{
  return packet->capacity > size &&
      packet->capacity < size + 2 + TVP_ANC_WORD_SIZE;
}

/* The framing code may be stored in either bit order, and the slicer lets one
 * wrong bit pass. */
static gboolean
is_framing (guint8 byte, guint8 framing)
{
  return __builtin_popcount (byte ^ framing) <= 1 ||
      byte == tvp_reverse_byte (framing);
}

/* A custom mode's size is whatever leaves a checksum and then only fill. One
 * checksum in 64 looks like fill itself. */
static guint
custom_size (const Packet *packet)
{
  guint best = packet->capacity - 2;

  for (guint size = packet->capacity - 1; size > 0 && fits (packet, size);
       size--) {
    if (check_at (packet, size, size))
      best = size;
    if (packet->body[size] & 0x7f)
      break;
  }
  return best;
}

/* Reads @packet as sliced->service. Returns how much speaks for that, or -1. */
static gint
try_service (const Packet *packet, gboolean as_5160, TvpSliced *sliced)
{
  const TvpServiceInfo *info = tvp_service_info (sliced->service);
  gboolean framed =
      info->framing && is_framing (packet->body[0], info->framing);
  guint size = info->size ? info->size : custom_size (packet);
  guint skip, kinds = 0;
  gint score = 0;

  /* Only one edition of the datasheets leaves the framing code in doubt. */
  skip = info->framing && fits (packet, size + 1) &&
      (kinds = check (packet, size + 1));
  if (skip && !framed && fits (packet, size) && check (packet, size))
    skip = 0;
  if (!skip && !(fits (packet, size) && (kinds = check (packet, size))))
    return -1;

  sliced->size = size;
  memcpy (sliced->data, packet->body + skip, size);

  if (info->size && tvp_sliced_is_valid (sliced))
    score += SCORE_PAYLOAD;
  if (info->size && (framed || !info->framing))
    score += SCORE_FRAMING;
  if (sliced->line >= info->first_line && sliced->line <= info->last_line)
    score += SCORE_LINE;
  if (kinds & (as_5160 ? CHECKSUM_FROM_DATA : CHECKSUM_FROM_DID))
    score += SCORE_CHECKSUM_KIND;
  return score;
}

static gboolean
has_code (TvpService service, gboolean as_5160, guint sdid, guint field)
{
  const TvpServiceInfo *info = tvp_service_info (service);

  /* The global line mode serves both fields, with its field bit clear. */
  if (as_5160)
    return (sdid & SDID_MASK_5160) == info->code_5160 &&
        (field || !(sdid & SDID_FIELD_2_5160));

  /* The TVP515x slices Gemstar 1x as captions, and cannot tell them apart. */
  return (sdid & SDID_MASK_515X) == info->code_515x &&
      service != TVP_SERVICE_GEMSTAR_1X;
}

TvpPacketResult
tvp_packet_read (const guint8 *bytes, const TvpSystem *system,
    TvpDialect dialect, TvpSliced *sliced)
{
  Packet packet = { bytes, bytes + TVP_ANC_HEADER_SIZE,
    (bytes[TVP_ANC_COUNT] & TVP_ANC_VALUE_MASK) * TVP_ANC_WORD_SIZE };
  guint did = bytes[TVP_ANC_DID], sdid = bytes[TVP_ANC_SDID];
  TvpSliced trial;
  gint best = -1;

  if ((did & TVP_ANC_VALUE_MASK & ~(DID_PICTURE | TVP_ANC_DID_FIELD_2)) !=
      DID_BASE)
    return TVP_PACKET_FOREIGN;
  if (tvp_anc_protect (did) != did || tvp_anc_protect (sdid) != sdid ||
      packet.capacity == 0)
    return TVP_PACKET_BAD;

  trial.field = (did & TVP_ANC_DID_FIELD_2) != 0;
  trial.damaged = (bytes[TVP_ANC_FLAGS] & FLAG_ERROR) != 0;
  trial.line = tvp_field_line_number (system,
      bytes[TVP_ANC_LINE] | (bytes[TVP_ANC_FLAGS] & FLAG_LINE_MASK) << 8);

  for (guint i = 0; i < 2 * TVP_N_SERVICES; i++) {
    gboolean as_5160 = i >= TVP_N_SERVICES;
    const TvpSystem *home;
    gint score;

    trial.service = i % TVP_N_SERVICES;
    if (!has_code (trial.service, as_5160, sdid, trial.field) ||
        (score = try_service (&packet, as_5160, &trial)) < 0)
      continue;

    home = tvp_service_info (trial.service)->system;
    if (home && home != system)
      score &= ~(SCORE_PAYLOAD | SCORE_FRAMING);
    else
      score += SCORE_SYSTEM;
    if (dialect != TVP_DIALECT_UNKNOWN &&
        as_5160 == (dialect == TVP_DIALECT_TVP5160))
      score += SCORE_DIALECT;
    if (score > best) {
      best = score;
      memcpy (sliced, &trial, G_STRUCT_OFFSET (TvpSliced, data) + trial.size);
    }
  }
  return best < 0 ? TVP_PACKET_BAD : TVP_PACKET_OK;
}

gsize
tvp_packet_write (const TvpSliced *sliced, const TvpSystem *system,
    TvpDialect dialect, guint matches, guint8 *packet)
{
  const TvpServiceInfo *info = tvp_service_info (sliced->service);
  gboolean as_5160 = dialect == TVP_DIALECT_TVP5160;
  guint number = tvp_frame_line_number (system, sliced->field, sliced->line);
  guint8 *body = packet + TVP_ANC_HEADER_SIZE;
  guint framing = info->framing != 0;
  guint size = MIN (framing + sliced->size, TVP_MAX_PAYLOAD - 2);
  guint words = (size + as_5160) / TVP_ANC_WORD_SIZE + 1;
  guint capacity = words * TVP_ANC_WORD_SIZE;
  guint8 checksum;

  packet[0] = 0;
  packet[1] = packet[2] = 0xff;
  packet[TVP_ANC_DID] =
      tvp_anc_protect (DID_BASE | (sliced->field ? TVP_ANC_DID_FIELD_2 : 0) |
          (sliced->line >= FIRST_PICTURE_LINE ? DID_PICTURE : 0));
  packet[TVP_ANC_SDID] = tvp_anc_protect (as_5160
          ? info->code_5160 | (sliced->field ? SDID_FIELD_2_5160 : 0)
          : info->code_515x);
  packet[TVP_ANC_COUNT] = tvp_anc_protect (words);
  packet[TVP_ANC_LINE] = number & 0xff;
  packet[TVP_ANC_FLAGS] = number >> 8 | (sliced->damaged ? FLAG_ERROR : 0) |
      (matches & 1 ? FLAG_MATCH_1 : 0) | (matches & 2 ? FLAG_MATCH_2 : 0);

  memset (body, dialect == TVP_DIALECT_TVP5150 ? 0x80 : 0, capacity);
  body[0] = info->framing;
  memcpy (body + framing, sliced->data, size - framing);

  checksum = sum (body, size);
  if (as_5160)
    body[capacity - 2] = checksum;
  else if (dialect == TVP_DIALECT_TVP5154)
    body[size] = tvp_anc_protect (header_sum (packet) + checksum);
  else
    body[size] = (header_sum (packet) + checksum) & TVP_ANC_VALUE_MASK;
  return TVP_ANC_HEADER_SIZE + capacity;
}
