/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lists the V4L2 nodes that can be told to be ours without touching an I2C bus:
 * those whose format is a whole raster, and those with a TVP chip behind
 * them. */

#include "config.h"

#include "gsttvpdeviceprovider.h"

#include <fcntl.h>
#include <glob.h>
#include <linux/media.h>
#include <unistd.h>

#include "gsttvpv4l2.h"

#define CHIP_PREFIX "tvp5"
#define MAX_ENTITIES 1024

#define GST_TYPE_TVP_DEVICE (gst_tvp_device_get_type ())
G_DECLARE_FINAL_TYPE (GstTvpDevice, gst_tvp_device, GST, TVP_DEVICE, GstDevice)

struct _GstTvpDevice
{
  GstDevice parent;
};

G_DEFINE_TYPE (GstTvpDevice, gst_tvp_device, GST_TYPE_DEVICE);

static GstElement *
gst_tvp_device_create_element (GstDevice *device, const gchar *name)
{
  g_autoptr (GstStructure) properties = gst_device_get_properties (device);

  return gst_element_factory_make_full ("tvpsrc", "name", name, "device",
      gst_structure_get_string (properties, "device.path"), NULL);
}

static void
gst_tvp_device_class_init (GstTvpDeviceClass *klass)
{
  GST_DEVICE_CLASS (klass)->create_element = gst_tvp_device_create_element;
}

static void
gst_tvp_device_init (GstTvpDevice *self)
{
}

#define GST_TYPE_TVP_DEVICE_PROVIDER (gst_tvp_device_provider_get_type ())
G_DECLARE_FINAL_TYPE (GstTvpDeviceProvider, gst_tvp_device_provider, GST,
    TVP_DEVICE_PROVIDER, GstDeviceProvider)

struct _GstTvpDeviceProvider
{
  GstDeviceProvider parent;
};

G_DEFINE_TYPE (
    GstTvpDeviceProvider, gst_tvp_device_provider, GST_TYPE_DEVICE_PROVIDER);
GST_DEVICE_PROVIDER_REGISTER_DEFINE (tvpdeviceprovider, "tvpdeviceprovider",
    GST_RANK_MARGINAL, GST_TYPE_TVP_DEVICE_PROVIDER);

static gboolean
names_chip (const gchar *path)
{
  g_autofree gchar *name = NULL;

  return g_file_get_contents (path, &name, NULL, NULL) &&
      g_str_has_prefix (name, CHIP_PREFIX);
}

static gboolean
graph_has_chip (const gchar *sysfs_path)
{
  g_autofree gchar *name = g_path_get_basename (sysfs_path);
  g_autofree gchar *path = g_build_filename ("/dev", name, NULL);
  struct media_entity_desc entity = { 0 };
  gint fd = open (path, O_RDONLY | O_CLOEXEC);
  gboolean found = FALSE;

  for (guint i = 0; fd >= 0 && !found && i < MAX_ENTITIES; i++) {
    entity.id |= MEDIA_ENT_ID_FLAG_NEXT;
    if (gst_tvp_v4l2_ioctl (fd, MEDIA_IOC_ENUM_ENTITIES, &entity) != 0)
      break;
    found = g_str_has_prefix (entity.name, CHIP_PREFIX);
  }
  if (fd >= 0)
    close (fd);
  return found;
}

/* Whether @test holds for a match of @pattern in the sysfs folder of @node's
 * device. */
static gboolean
device_has (const gchar *node, const gchar *pattern,
    gboolean (*test) (const gchar *path))
{
  g_autofree gchar *name = g_path_get_basename (node);
  g_autofree gchar *full = g_build_filename (
      "/sys/class/video4linux", name, "device", pattern, NULL);
  gboolean found = FALSE;
  glob_t matches;

  if (glob (full, 0, NULL, &matches) != 0)
    return FALSE;
  for (gsize i = 0; i < matches.gl_pathc && !found; i++)
    found = test (matches.gl_pathv[i]);
  globfree (&matches);
  return found;
}

static GstDevice *
make_device (
    const gchar *node, const struct v4l2_capability *about, gboolean raster)
{
  g_autofree gchar *raw_card =
      g_strndup ((const gchar *) about->card, sizeof about->card);
  g_autofree gchar *card = tvp_printable (raw_card);
  g_autofree gchar *name = g_strdup_printf ("%s (TVP decoder)", card);
  g_autoptr (GstCaps) caps = gst_caps_from_string (
      raster ? "video/x-bt656" : "video/x-raw, format = { UYVY, YUY2 }");
  g_autoptr (GstStructure) properties =
      gst_structure_new ("tvp-device", "device.api", G_TYPE_STRING, "tvp",
          "device.path", G_TYPE_STRING, node, NULL);

  return g_object_new (GST_TYPE_TVP_DEVICE, "display-name", name,
      "device-class", "Video/Source", "caps", caps, "properties", properties,
      NULL);
}

static GstDevice *
probe_node (const gchar *node)
{
  struct v4l2_capability about = { 0 };
  GstTvpV4l2Format format;
  guint32 capabilities;
  gboolean raster;
  gint fd = gst_tvp_v4l2_open (node,
      V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_VIDEO_CAPTURE_MPLANE, "", &capabilities,
      NULL);

  if (fd < 0)
    return NULL;
  gst_tvp_v4l2_ioctl (fd, VIDIOC_QUERYCAP, &about);
  raster = gst_tvp_v4l2_get_format (fd, capabilities, &format) == 0 &&
      gst_tvp_v4l2_is_raster (&format);
  close (fd);

  /* A USB bridge has the chip on an I2C bus of its own; a SoC has a media
   * graph. */
  if (raster || device_has (node, "i2c-*/*-005[c-f]/name", names_chip) ||
      device_has (node, "media[0-9]*", graph_has_chip))
    return make_device (node, &about, raster);
  return NULL;
}

static GList *
gst_tvp_device_provider_probe (GstDeviceProvider *provider)
{
  GList *devices = NULL;
  glob_t nodes;

  if (glob ("/dev/video[0-9]*", 0, NULL, &nodes) != 0)
    return NULL;
  for (gsize i = 0; i < nodes.gl_pathc; i++) {
    GstDevice *device = probe_node (nodes.gl_pathv[i]);

    if (device)
      devices = g_list_append (devices, device);
  }
  globfree (&nodes);
  return devices;
}

static void
gst_tvp_device_provider_class_init (GstTvpDeviceProviderClass *klass)
{
  GstDeviceProviderClass *provider_class = GST_DEVICE_PROVIDER_CLASS (klass);

  provider_class->probe = gst_tvp_device_provider_probe;
  gst_device_provider_class_set_static_metadata (provider_class,
      "TVP device provider", "Source/Video",
      "Lists capture nodes that have a TVP decoder or carry BT.656",
      GST_TVP_AUTHOR);
}

static void
gst_tvp_device_provider_init (GstTvpDeviceProvider *self)
{
}
