/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvpvbiscreen.h"

#include <libzvbi.h>
#include <string.h>

#define LAST_CAPTION_CHANNEL 4
#define TELETEXT_ROWS 25

/* libzvbi takes any other step between frames for a change of channel. */
#define FRAME_TIME (1.0 / 30)

/* Text goes when its service has been missing for some 15 seconds. A shorter
 * time would cut cues short behind a null filter or a teletext filter. */
#define MAX_IDLE_FRAMES 450

struct _GstTvpScreen
{
  guint page;
  vbi_pgno number;
  vbi_decoder *decoder;
  gdouble time;

  guint idle_frames;
  guint8 last_pair[2];

  gboolean changed;
  GString *text;
  vbi_page fetched;
};

static gboolean
is_captions (const GstTvpScreen *self)
{
  return self->page <= LAST_CAPTION_CHANNEL;
}

static void
note_change (vbi_event *event, void *data)
{
  GstTvpScreen *self = data;

  self->changed |= self->number ==
      (event->type == VBI_EVENT_CAPTION ? event->ev.caption.pgno
                                        : event->ev.ttx_page.pgno);
}

GstTvpScreen *
gst_tvp_screen_new (guint page)
{
  GstTvpScreen *self = g_new0 (GstTvpScreen, 1);

  self->page = page;
  self->number = (vbi_pgno) vbi_dec2bcd (page);
  self->decoder = vbi_decoder_new ();
  self->text = g_string_new (NULL);
  vbi_event_handler_register (self->decoder,
      is_captions (self) ? VBI_EVENT_CAPTION : VBI_EVENT_TTX_PAGE, note_change,
      self);
  return self;
}

void
gst_tvp_screen_free (GstTvpScreen *self)
{
  vbi_decoder_delete (self->decoder);
  g_string_free (self->text, TRUE);
  g_free (self);
}

guint
gst_tvp_screen_page (const GstTvpScreen *self)
{
  return self->page;
}

/* The other halves of large characters are left out, and mosaics are spaces. */
static void
append_row (GString *text, const vbi_char *cells, gint columns)
{
  gboolean has_text = FALSE, space = FALSE;

  for (const vbi_char *cell = cells; cell < cells + columns; cell++) {
    if (cell->size > VBI_DOUBLE_SIZE)
      continue;
    if (cell->conceal || !vbi_is_print (cell->unicode) ||
        !g_unichar_isgraph (cell->unicode) ||
        g_unichar_isspace (cell->unicode)) {
      space = TRUE;
      continue;
    }
    if (has_text ? space : text->len > 0)
      g_string_append_c (text, has_text ? ' ' : '\n');
    g_string_append_unichar (text, cell->unicode);
    has_text = TRUE;
    space = FALSE;
  }
}

static void
read_screen (GstTvpScreen *self)
{
  vbi_page *page = &self->fetched;

  if (is_captions (self)
          ? !vbi_fetch_cc_page (self->decoder, page, self->number, TRUE)
          : !vbi_fetch_vt_page (self->decoder, page, self->number,
                VBI_ANY_SUBNO, VBI_WST_LEVEL_1p5, TELETEXT_ROWS, FALSE))
    return;

  /* Teletext's first row is the header, with its clock. */
  g_string_truncate (self->text, 0);
  for (gint row = !is_captions (self); row < page->rows; row++)
    append_row (self->text, page->text + row * page->columns, page->columns);
  vbi_unref_page (page);
}

static void
decode (GstTvpScreen *self, guint32 id, guint line, const TvpSliced *from)
{
  vbi_sliced sliced = { id, line };

  memcpy (sliced.data, from->data, from->size);
  self->time += FRAME_TIME;
  self->idle_frames = 0;
  vbi_decode (self->decoder, &sliced, 1, self->time);
}

/* CEA-608's optional colour codes take the place of the space before them.
 * libzvbi gives them a column of their own, and a full row loses a letter. */
static gboolean
is_optional_attribute (const TvpSliced *pair)
{
  guint first = pair->data[0] & 0x77, second = pair->data[1] & 0x7f;

  return second <= 0x2f &&
      ((first == 0x10 && second >= 0x20) || (first == 0x17 && second >= 0x2d));
}

/* Control codes are sent twice, and libzvbi knows that only of field 1. */
static gboolean
is_repeat (GstTvpScreen *self, const TvpSliced *pair)
{
  gboolean repeat = pair->field == 1 && (pair->data[0] & 0x70) == 0x10 &&
      memcmp (pair->data, self->last_pair, 2) == 0;

  memcpy (self->last_pair, repeat ? (const guint8[2]){ 0 } : pair->data, 2);
  return repeat;
}

const gchar *
gst_tvp_screen_feed (GstTvpScreen *self, GArray *lines)
{
  for (guint i = 0; i < lines->len; i++) {
    const TvpSliced *line = &g_array_index (lines, TvpSliced, i);

    /* libzvbi tells the caption fields by their 525-line numbers. Channels 3
     * and 4 are in field 2, whose XDS would have it reset itself at a change of
     * network. */
    if (is_captions (self) &&
        tvp_service_info (line->service)->family == TVP_FAMILY_CAPTIONS &&
        line->field == (self->page - 1) / 2 && !is_repeat (self, line) &&
        !is_optional_attribute (line))
      decode (self, VBI_SLICED_CAPTION_525,
          tvp_frame_line_number (&tvp_system_525, line->field,
              tvp_service_info (TVP_SERVICE_CAPTION_525)->first_line),
          line);
    else if (!is_captions (self) && line->service == TVP_SERVICE_TELETEXT_B_625)
      decode (self, VBI_SLICED_TELETEXT_B, 0, line);
  }

  if (self->changed)
    read_screen (self);
  self->changed = FALSE;
  if (++self->idle_frames == MAX_IDLE_FRAMES)
    g_string_truncate (self->text, 0);
  return self->text->str;
}

static void
note_network (vbi_event *event, void *data)
{
  const vbi_network *network = &event->ev.network;
  gchar **name = data;

  if (network->name[0] && !*name)
    *name = g_convert ((const gchar *) network->name,
        (gssize) strnlen ((const gchar *) network->name, sizeof network->name),
        "UTF-8", "ISO-8859-1", NULL, NULL, NULL);
}

/* The table of networks is reached only through a decoder, which believes a
 * code when it has come twice. */
gchar *
gst_tvp_network_name (const TvpSliced *vps)
{
  GstTvpScreen *scratch = g_new0 (GstTvpScreen, 1);
  gchar *name = NULL;

  scratch->decoder = vbi_decoder_new ();
  vbi_event_handler_register (
      scratch->decoder, VBI_EVENT_NETWORK, note_network, &name);
  for (guint i = 0; i < 2; i++)
    decode (scratch, VBI_SLICED_VPS,
        tvp_service_info (TVP_SERVICE_VPS)->first_line, vps);
  vbi_decoder_delete (scratch->decoder);
  g_free (scratch);
  return name;
}
