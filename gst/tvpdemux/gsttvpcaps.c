/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gsttvpcaps.h"

#include "bt656/raster.h"

/* After the picture's own format: the cheapest that encoders take, and last the
 * ones that lose depth or gain nothing by it. */
static const GstVideoFormat formats_8_bit[] = { GST_VIDEO_FORMAT_UYVY,
  GST_VIDEO_FORMAT_I420, GST_VIDEO_FORMAT_NV12, GST_VIDEO_FORMAT_Y42B,
  GST_VIDEO_FORMAT_YUY2 };
static const GstVideoFormat formats_10_bit[] = { GST_VIDEO_FORMAT_v210,
  GST_VIDEO_FORMAT_I422_10LE };

static void
append_format (GValue *list, GstVideoFormat format)
{
  GValue name = G_VALUE_INIT;

  g_value_set_static_string (
      g_value_init (&name, G_TYPE_STRING), gst_video_format_to_string (format));
  gst_value_list_append_and_take_value (list, &name);
}

static void
set_formats (GstCaps *caps, GstVideoFormat own)
{
  g_auto (GValue) list = G_VALUE_INIT;

  gst_value_list_init (&list, 0);
  append_format (&list, own);
  if (own == GST_VIDEO_FORMAT_v210)
    append_format (&list, GST_VIDEO_FORMAT_I422_10LE);
  for (guint i = 0; i < G_N_ELEMENTS (formats_8_bit); i++) {
    if (formats_8_bit[i] != own)
      append_format (&list, formats_8_bit[i]);
  }
  for (guint i = 0;
       own != GST_VIDEO_FORMAT_v210 && i < G_N_ELEMENTS (formats_10_bit); i++)
    append_format (&list, formats_10_bit[i]);
  gst_caps_set_value (caps, "format", &list);
}

static void
append_offer (GstCaps *offers, GstVideoInfo info, GstVideoInterlaceMode mode,
    gboolean full_height)
{
  GstCaps *caps;

  info.interlace_mode = mode;
  if (full_height) {
    info.height = TVP_FULL_HEIGHT_525;
    GST_VIDEO_INFO_FIELD_ORDER (&info) =
        GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  }

  caps = gst_video_info_to_caps (&info);
  if (mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE &&
      GST_VIDEO_INFO_FIELD_ORDER (&info) != GST_VIDEO_FIELD_ORDER_UNKNOWN)
    gst_caps_set_simple (caps, "field-order", G_TYPE_STRING,
        gst_video_field_order_to_string (GST_VIDEO_INFO_FIELD_ORDER (&info)),
        NULL);
  set_formats (caps, GST_VIDEO_INFO_FORMAT (&info));

  /* People ask for fields without the caps feature too. */
  gst_caps_append (offers, gst_caps_copy (caps));
  gst_caps_set_features (caps, 0, NULL);
  if (mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    gst_caps_append (offers, caps);
  else
    gst_caps_unref (caps);
}

static GstCaps *
make_offers (const GstVideoInfo *native, gboolean offer_486)
{
  GstCaps *offers = gst_caps_new_empty ();
  GstVideoInterlaceMode mode = native->interlace_mode;

  append_offer (offers, *native, mode, FALSE);
  if (offer_486)
    append_offer (offers, *native, mode, TRUE);
  if (mode != GST_VIDEO_INTERLACE_MODE_INTERLEAVED &&
      mode != GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    return offers;

  mode = mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE
      ? GST_VIDEO_INTERLACE_MODE_INTERLEAVED
      : GST_VIDEO_INTERLACE_MODE_ALTERNATE;
  append_offer (offers, *native, mode, FALSE);
  if (offer_486)
    append_offer (offers, *native, mode, TRUE);
  return offers;
}

GstCaps *
gst_tvp_caps_choose (
    const GstVideoInfo *native, gboolean offer_486, GstCaps *peer)
{
  g_autoptr (GstCaps) offers = make_offers (native, offer_486);

  if (gst_caps_is_any (peer))
    return gst_caps_fixate (gst_caps_copy_nth (offers, 0));

  /* The picture's own shape comes first: a scaler downstream takes any, but
   * lists the one that it need not scale first. */
  for (guint i = 0; i < gst_caps_get_size (offers); i++) {
    g_autoptr (GstCaps) offer = gst_caps_copy_nth (offers, i);

    for (guint j = 0; j < gst_caps_get_size (peer); j++) {
      g_autoptr (GstCaps) wish = gst_caps_copy_nth (peer, j);
      GstCaps *both =
          gst_caps_intersect_full (offer, wish, GST_CAPS_INTERSECT_FIRST);

      if (!gst_caps_is_empty (both))
        return gst_caps_fixate (both);
      gst_caps_unref (both);
    }
  }
  return NULL;
}
