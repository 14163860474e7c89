/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The benchmark. docs/performance.md has its method and its figures. */

#pragma once

#include <gst/gst.h>

/* One thing to time. The jobs of a table take turns, so that whatever else the
 * machine is doing hits them alike. */
typedef struct _Job Job;
struct _Job
{
  const gchar *name;
  const gchar *yardstick; /* the name of the job that it is compared with */
  void (*run) (Job *job, GstBuffer *frame);
  GPtrArray *ring; /* the frames that it goes round */
  gboolean needs_writable;

  /* For a job that is an element */
  GstElement *element;
  GstPad *input, *output;
  gsize chunk; /* how it cuts frames up; 0 for not at all */
  guint64 received;
  GPtrArray *kept; /* if not NULL, gets the output */

  guint position;
  gdouble microseconds; /* for each frame */
};

/* @description is a launch line of one element. Without one, buffers are
 * only pushed, mapped and dropped. */
Job *job_new_element (const gchar *name, const gchar *yardstick,
    GPtrArray *ring, const gchar *description, const gchar *input_caps,
    const gchar *output_caps);
Job *job_new (const gchar *name, const gchar *yardstick, GPtrArray *ring,
    void (*run) (Job *job, GstBuffer *frame));
void job_free (Job *job);

/* Times the jobs in @table and prints them. */
void jobs_compare (const gchar *title, GPtrArray *table);

#define SIMULATE(signal) "tvpsrc is-live=false device=sim:" signal

/* The first @count buffers of a launch line */
GPtrArray *ring_record (const gchar *source, guint count);

/* What tvpdemux makes of them */
GPtrArray *ring_demux (GPtrArray *ring, const gchar *caps);

void bench_kernels (void);
void bench_channels (void);

/* Draws timed tables as SVG, each to its own scale. */
gchar *draw_chart (
    const gchar *const *titles, GPtrArray *const *tables, guint count);
