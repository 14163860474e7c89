/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvpvbimeta.h"

#include "base/bytes.h"

enum
{
  LINE_NUMBER = 0,
  LINE_COUNT = 2,
  LINE_RATE = 4,
  LINE_HEADER_SIZE = 8,
};

static GQuark system_quark, chip_quark, packets_quark, lines_quark;

void
gst_tvp_vbi_meta_register (void)
{
  /* Without tags, every filter and converter copies it. */
  static const gchar *tags[] = { NULL };

  system_quark = g_quark_from_static_string ("system");
  chip_quark = g_quark_from_static_string ("chip");
  packets_quark = g_quark_from_static_string ("packets");
  lines_quark = g_quark_from_static_string ("lines");

  /* Plugins are loaded one at a time. */
  if (!gst_meta_get_info (GST_TVP_VBI_META_NAME))
    gst_meta_register_custom (GST_TVP_VBI_META_NAME, tags, NULL, NULL, NULL);
}

static void
take_bytes (GstStructure *structure, GQuark name, GBytes *bytes)
{
  GValue value = G_VALUE_INIT;

  if (bytes) {
    g_value_take_boxed (g_value_init (&value, G_TYPE_BYTES), bytes);
    gst_structure_id_take_value (structure, name, &value);
  }
}

void
gst_tvp_vbi_meta_add (GstBuffer *buffer, const GstTvpVbi *vbi)
{
  GstStructure *structure = gst_custom_meta_get_structure (
      gst_buffer_add_custom_meta (buffer, GST_TVP_VBI_META_NAME));

  gst_structure_id_set (
      structure, system_quark, G_TYPE_INT, vbi->system->lines, NULL);
  if (vbi->chip)
    gst_structure_id_set (
        structure, chip_quark, G_TYPE_STRING, vbi->chip, NULL);
  take_bytes (structure, packets_quark, vbi->packets);
  take_bytes (structure, lines_quark, vbi->lines);
}

static const GValue *
get_typed (const GstStructure *structure, GQuark name, GType type)
{
  const GValue *value = gst_structure_id_get_value (structure, name);

  return value && G_VALUE_TYPE (value) == type ? value : NULL;
}

gboolean
gst_tvp_vbi_meta_get (GstBuffer *buffer, GstTvpVbi *vbi)
{
  GstCustomMeta *meta =
      gst_buffer_get_custom_meta (buffer, GST_TVP_VBI_META_NAME);
  const GstStructure *structure;
  const GValue *value;

  *vbi = (GstTvpVbi){ &tvp_system_625 };
  if (!meta)
    return FALSE;

  structure = gst_custom_meta_get_structure (meta);
  if ((value = get_typed (structure, system_quark, G_TYPE_INT)) &&
      g_value_get_int (value) == (gint) tvp_system_525.lines)
    vbi->system = &tvp_system_525;
  if ((value = get_typed (structure, chip_quark, G_TYPE_STRING)))
    vbi->chip = g_value_get_string (value);
  if ((value = get_typed (structure, packets_quark, G_TYPE_BYTES)))
    vbi->packets = g_value_get_boxed (value);
  if ((value = get_typed (structure, lines_quark, G_TYPE_BYTES)))
    vbi->lines = g_value_get_boxed (value);
  return TRUE;
}

guint8 *
gst_tvp_vbi_lines_append (
    GByteArray *lines, guint number, guint count, guint rate)
{
  guint start = lines->len;
  guint8 *header =
      g_byte_array_set_size (lines, start + LINE_HEADER_SIZE + count)->data +
      start;

  tvp_write_16 (header + LINE_NUMBER, number);
  tvp_write_16 (header + LINE_COUNT, count);
  tvp_write_32 (header + LINE_RATE, rate);
  return header + LINE_HEADER_SIZE;
}

gboolean
gst_tvp_vbi_lines_next (
    GBytes *lines, gsize *offset, guint *number, TvpTrace *trace)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (lines, &size);
  const guint8 *header;

  if (size - *offset < LINE_HEADER_SIZE)
    return FALSE;
  header = data + *offset;
  *number = tvp_read_16 (header + LINE_NUMBER);
  *trace = (TvpTrace){ header + LINE_HEADER_SIZE,
    tvp_read_16 (header + LINE_COUNT), tvp_read_32 (header + LINE_RATE) };
  if (size - *offset - LINE_HEADER_SIZE < trace->count)
    return FALSE;
  *offset += LINE_HEADER_SIZE + trace->count;
  return TRUE;
}
