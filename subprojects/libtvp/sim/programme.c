/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/programme.h"

#include "chip/chip.h"
#include "vbi/bits.h"
#include "vbi/teletext.h"
#include "vbi/vitc.h"
#include "vbi/wss.h"

#include <string.h>

#define CAPTION_FRAMES 60
#define SUBTITLE_FRAMES 50
#define XDS_FRAMES 30
#define TELETEXT_FIRST_LINE 7

/* Eight packets a frame is what the slicer's FIFO holds. */
#define TELETEXT_LINES 4

/* CEA-608 codes of channel 1, each sent twice */
#define TWICE(code) code code
#define RESUME_LOADING TWICE ("\x14\x20")
#define ERASE_HIDDEN TWICE ("\x14\x2e")
#define SHOW_CAPTION TWICE ("\x14\x2f")
#define ROW_14 TWICE ("\x14\x52")
#define ROW_15 TWICE ("\x14\x72")

/* Teletext spacing attributes */
#define RED "\x01"
#define GREEN "\x02"
#define YELLOW "\x03"
#define BLUE "\x04"
#define CYAN "\x06"
#define WHITE "\x07"
#define DOUBLE_HEIGHT "\x0d"
#define NEW_BACKGROUND "\x1d"
#define START_BOX "\x0b\x0b"
#define END_BOX "\x0a\x0a"
#define SWATCH(color) color NEW_BACKGROUND "   "

#define INDEX_PAGE 0x100
#define SUBTITLE_PAGE 0x888
#define SUBTITLE_ROW 22
#define FILLER_PAGE 0xff /* ends the page before it, and is never shown */

static const struct
{
  guint row;
  const gchar *text;
} index_page[] = {
  { 1, BLUE NEW_BACKGROUND },
  { 2, BLUE NEW_BACKGROUND YELLOW DOUBLE_HEIGHT "gst-tvp simulator" },
  { 4, BLUE NEW_BACKGROUND },
  { 6, WHITE "This page comes from a simulated" },
  { 7, WHITE "video decoder, with no hardware." },
  { 9, CYAN "Index ..........................." WHITE "100" },
  { 10, CYAN "Subtitles ......................." WHITE "888" },
  { 12, GREEN "Text stays text: <b> & </b>" },
  { 14,
      SWATCH (WHITE) SWATCH (YELLOW) SWATCH (CYAN) SWATCH (GREEN)
          SWATCH ("\x05") SWATCH (RED) SWATCH (BLUE) "\x1c" },
  { 22, YELLOW "tvpsrc ! tvpdemux ! tvpvbiparse" },
};

/* Sends pair @index of @text, or a null pair once it has run out. */
static void
put_pair (TvpSliced *sliced, const gchar *text, gsize length, gsize index)
{
  for (gsize i = 0; i < 2; i++)
    sliced->data[i] =
        tvp_with_odd_parity (2 * index + i < length ? text[2 * index + i] : 0);
}

static void
add_captions (GArray *lines, TvpService service, guint64 frame)
{
  guint line = tvp_service_info (service)->first_line;
  g_autofree gchar *text = g_strdup_printf (RESUME_LOADING ERASE_HIDDEN ROW_14
      "gst-tvp simulator " ROW_15 "Caption %04u" SHOW_CAPTION,
      (guint) ((frame / CAPTION_FRAMES + 1) % 10000));

  put_pair (tvp_sliced_append (lines, service, 0, line), text, strlen (text),
      frame % CAPTION_FRAMES);
}

static void
append_xds (GString *stream, const gchar *packet)
{
  const gchar end = 0x0f;
  guint total = end;

  for (const gchar *byte = packet; *byte; byte++)
    total += *byte;
  g_string_append (stream, packet);
  g_string_append_c (stream, end);
  g_string_append_c (stream, (gchar) (-total & 0x7f));
}

static void
add_xds (GArray *lines, guint64 frame)
{
  g_autoptr (GString) stream = g_string_new (NULL);

  append_xds (stream,
      "\x01\x03"
      "Simulator card"); /* programme name */
  append_xds (stream, "\x01\x05\x48\x44"); /* content advisory: TV-PG */
  put_pair (tvp_sliced_append (lines, TVP_SERVICE_CAPTION_525, 1, 21),
      stream->str, stream->len, frame % XDS_FRAMES);
}

static void
add_vitc (GArray *lines, TvpService service, guint line, guint64 frame)
{
  const TvpSystem *system = tvp_service_info (service)->system;
  guint rate = (system->fps_n + system->fps_d - 1) / system->fps_d;
  guint64 seconds = frame / rate;
  TvpTimecode timecode = { (10 + seconds / 3600) % 24, seconds / 60 % 60,
    seconds % 60, frame % rate, FALSE, 0 };

  for (guint field = 0; field < 2; field++)
    tvp_vitc_encode (&timecode, system, field,
        tvp_sliced_append (lines, service, field, line)->data);
}

static void
add_wss (GArray *lines, TvpService service, guint field, guint line,
    const TvpSimSignal *signal)
{
  tvp_wss_encode (tvp_sliced_append (lines, service, field, line),
      tvp_wss_bits_from_afd (
          service, 0, (signal->flags & TVP_SIGNAL_WIDE) != 0));
}

/* Network DC1h, and a programme announced for 1 January, 20:15 */
static void
add_vps (GArray *lines)
{
  static const guint8 label[] = { 0xc2, 0x34, 0x3f, 0x41, 0xff };

  memcpy (tvp_sliced_append (lines, TVP_SERVICE_VPS, 0, 16)->data + 8, label,
      sizeof label);
}

static void
make_teletext_packet (guint8 *packet, guint64 number, guint64 frame)
{
  const guint rows = G_N_ELEMENTS (index_page);
  const guint cycle = rows + 6;
  guint index = number % cycle;
  gchar text[TVP_TELETEXT_COLUMNS + 1];

  if (index == 0) {
    tvp_teletext_header (packet, INDEX_PAGE, 0, "gst-tvp 100");
  } else if (index <= rows) {
    tvp_teletext_row (packet, INDEX_PAGE, index_page[index - 1].row,
        index_page[index - 1].text);
  } else if (index == rows + 2) {
    tvp_teletext_header (packet, SUBTITLE_PAGE,
        TVP_PAGE_ERASE | TVP_PAGE_SUBTITLE | TVP_PAGE_SUPPRESS_HEADER,
        "gst-tvp 888");
  } else if (index == rows + 3) {
    g_snprintf (text, sizeof text,
        "          " START_BOX "Subtitle %04u" END_BOX,
        (guint) ((frame / SUBTITLE_FRAMES + 1) % 10000));
    tvp_teletext_row (packet, SUBTITLE_PAGE, SUBTITLE_ROW, text);
  } else {
    tvp_teletext_header (packet,
        (index == rows + 1 ? INDEX_PAGE : SUBTITLE_PAGE) | FILLER_PAGE, 0,
        "gst-tvp");
  }
}

static void
add_teletext (GArray *lines, guint64 frame)
{
  for (guint i = 0; i < 2 * TELETEXT_LINES; i++) {
    TvpSliced *sliced = tvp_sliced_append (lines, TVP_SERVICE_TELETEXT_B_625,
        i / TELETEXT_LINES, TELETEXT_FIRST_LINE + i % TELETEXT_LINES);

    make_teletext_packet (sliced->data, frame * 2 * TELETEXT_LINES + i, frame);
  }
}

/* A service that we only pass on: a valid address, then bytes that count. */
static void
add_opaque (GArray *lines, TvpService service, guint line, guint64 frame)
{
  TvpSliced *sliced = tvp_sliced_append (lines, service, 0, line);

  for (guint i = 0; i < sliced->size; i++)
    sliced->data[i] = tvp_hamming_encode (frame + i);
}

static void
add_525 (const TvpSimSignal *signal, guint64 frame, GArray *lines)
{
  add_captions (lines, TVP_SERVICE_CAPTION_525, frame);
  add_xds (lines, frame);
  add_wss (lines, TVP_SERVICE_CGMS_525, 0, 20, signal);
  add_wss (lines, TVP_SERVICE_CGMS_525, 1, 20, signal);
  add_vitc (lines, TVP_SERVICE_VITC_525, 14, frame);

  if (signal->flags & TVP_SIGNAL_ALL_SERVICES) {
    add_opaque (lines, TVP_SERVICE_NABTS_525, 10, frame);
    add_opaque (lines, TVP_SERVICE_TELETEXT_B_525, 11, frame);
    add_opaque (lines, TVP_SERVICE_TELETEXT_D_525, 12, frame);
    add_opaque (lines, TVP_SERVICE_GEMSTAR_1X, 16, frame);
    add_opaque (lines, TVP_SERVICE_GEMSTAR_2X, 18, frame);
  }
}

static void
add_625 (const TvpSimSignal *signal, guint64 frame, GArray *lines)
{
  add_teletext (lines, frame);
  add_vps (lines);
  add_vitc (lines, TVP_SERVICE_VITC_625, 19, frame);
  add_wss (lines, TVP_SERVICE_WSS_625, 0, 23, signal);

  if (signal->flags & TVP_SIGNAL_ALL_SERVICES) {
    add_opaque (lines, TVP_SERVICE_TELETEXT_A_625, 12, frame);
    add_opaque (lines, TVP_SERVICE_TELETEXT_C_625, 13, frame);
    add_captions (lines, TVP_SERVICE_CAPTION_625, frame);
  }
}

static gint
compare_lines (gconstpointer a, gconstpointer b)
{
  const TvpSliced *one = a, *other = b;

  if (one->field != other->field)
    return (gint) one->field - (gint) other->field;
  return (gint) one->line - (gint) other->line;
}

void
tvp_programme_vbi (const TvpSimSignal *signal, guint64 frame, GArray *lines)
{
  if (signal->flags & TVP_SIGNAL_CONSOLE)
    return;

  if (g_str_equal (signal->standard, "480p")) {
    add_opaque (lines, TVP_SERVICE_CGMS_B_480P, 40, 0);
    add_wss (lines, TVP_SERVICE_CGMS_525, 0, 41, signal);
  } else if (g_str_equal (signal->standard, "576p")) {
    add_wss (lines, TVP_SERVICE_WSS_625, 0, 43, signal);
  } else if (tvp_standard_system (signal->standard) == &tvp_system_525) {
    add_525 (signal, frame, lines);
  } else {
    add_625 (signal, frame, lines);
  }
  g_array_sort (lines, compare_lines);
}
