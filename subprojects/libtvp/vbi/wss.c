/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "vbi/wss.h"

#include "vbi/bits.h"

#define DATA_BITS 14
#define DATA_MASK ((1 << DATA_BITS) - 1)

#define WSS_ASPECT_MASK 0x0f
#define WSS_COPY_RESTRICTED (1 << 13)

#define CGMS_WIDE (1 << 0)
#define CGMS_LETTERBOX (1 << 1)
#define CGMS_HEADER_MASK (0xf << 2) /* 0: copy control follows */
#define CGMS_COPY_SHIFT 6
#define CGMS_CRC_BITS 6

#define AFD_FULL_FRAME 8
#define AFD_16_9_CENTRE 10

typedef struct
{
  guint code;
  const gchar *aspect;
  gboolean anamorphic, letterbox;
  guint afd;
} Aspect;

enum
{
  ASPECT_FULL,
  ASPECT_ANAMORPHIC,
  ASPECT_LETTERBOX,
};

/* EN 300 294 table 2. A full picture has the AFD "as the coded frame", which
 * stays true whatever pixel aspect the caps give. */
static const Aspect aspects[] = {
  [ASPECT_FULL] = { 0x8, "4:3", FALSE, FALSE, AFD_FULL_FRAME },
  [ASPECT_ANAMORPHIC] = { 0x7, "16:9", TRUE, FALSE, AFD_FULL_FRAME },
  [ASPECT_LETTERBOX] = { 0xb, "16:9", FALSE, TRUE, AFD_16_9_CENTRE },
  { 0x1, "14:9", FALSE, TRUE, 11 },
  { 0x2, "14:9", FALSE, TRUE, 3 },
  { 0x4, "16:9", FALSE, TRUE, 2 },
  { 0xd, ">16:9", FALSE, TRUE, 4 },
  { 0xe, "14:9", FALSE, FALSE, 13 },
};

guint
tvp_cgms_unpack (const guint8 *data)
{
  return (data[0] & 0x3f) | data[1] << 6 | (data[2] & 0x3f) << DATA_BITS;
}

void
tvp_cgms_pack (guint8 *data, guint bits)
{
  data[0] = bits & 0x3f;
  data[1] = bits >> 6 & 0xff;
  data[2] = bits >> DATA_BITS & 0x3f;
}

/* x^6 + x + 1 from all ones, with the first bit to be sent lowest. */
static guint
cgms_crc (guint bits)
{
  const guint reflected_polynomial = 0x30;
  guint crc = (1 << CGMS_CRC_BITS) - 1;

  for (guint i = 0; i < DATA_BITS; i++)
    crc = crc >> 1 ^ ((crc ^ bits >> i) & 1 ? reflected_polynomial : 0);
  return crc;
}

static TvpWss
describe (guint bits, const Aspect *aspect, const gchar *copy_control)
{
  return (TvpWss){ bits, aspect->aspect, aspect->anamorphic, aspect->letterbox,
    aspect->afd, copy_control };
}

static gboolean
decode_625 (const guint8 *data, TvpWss *wss)
{
  guint bits = (data[0] | data[1] << 8) & DATA_MASK;

  /* The eight codes are the eight with odd parity. */
  for (guint i = 0; i < G_N_ELEMENTS (aspects); i++) {
    if (aspects[i].code == (bits & WSS_ASPECT_MASK)) {
      *wss = describe (bits, &aspects[i],
          bits & WSS_COPY_RESTRICTED ? "never" : "unrestricted");
      return TRUE;
    }
  }
  return FALSE;
}

static gboolean
decode_525 (const guint8 *data, TvpWss *wss)
{
  static const gchar *const copy[] = { "unrestricted", "once", "no-more",
    "never" };
  guint all = tvp_cgms_unpack (data), bits = all & DATA_MASK;
  guint aspect = ASPECT_FULL;

  if (cgms_crc (bits) != all >> DATA_BITS)
    return FALSE;
  if (bits & CGMS_WIDE)
    aspect = ASPECT_ANAMORPHIC;
  else if (bits & CGMS_LETTERBOX)
    aspect = ASPECT_LETTERBOX;
  *wss = describe (bits, &aspects[aspect],
      copy[bits & CGMS_HEADER_MASK ? 0 : bits >> CGMS_COPY_SHIFT & 3]);
  return TRUE;
}

gboolean
tvp_wss_decode (const TvpSliced *sliced, TvpWss *wss)
{
  if (sliced->service == TVP_SERVICE_WSS_625)
    return decode_625 (sliced->data, wss);
  return decode_525 (sliced->data, wss);
}

void
tvp_wss_encode (TvpSliced *sliced, guint bits)
{
  if (sliced->service == TVP_SERVICE_WSS_625) {
    sliced->data[0] = bits & 0xff;
    sliced->data[1] = bits >> 8;
  } else {
    tvp_cgms_pack (sliced->data, bits | cgms_crc (bits) << DATA_BITS);
  }
}

guint
tvp_wss_bits_from_afd (TvpService service, guint afd, gboolean wide_frame)
{
  const Aspect *aspect = &aspects[wide_frame ? ASPECT_ANAMORPHIC : ASPECT_FULL];

  for (guint i = ASPECT_LETTERBOX; i < G_N_ELEMENTS (aspects); i++) {
    if (!wide_frame && aspects[i].afd == afd)
      aspect = &aspects[i];
  }
  if (service == TVP_SERVICE_WSS_625)
    return aspect->code;
  return (aspect->anamorphic ? CGMS_WIDE : 0) |
      (aspect->letterbox ? CGMS_LETTERBOX : 0);
}
