/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstbasetransform.h>

#define GST_TYPE_TVP_MUX (gst_tvp_mux_get_type ())
G_DECLARE_FINAL_TYPE (GstTvpMux, gst_tvp_mux, GST, TVP_MUX, GstBaseTransform)

GST_ELEMENT_REGISTER_DECLARE (tvpmux);
